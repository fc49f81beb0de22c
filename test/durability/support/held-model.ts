import type { ServerResponse } from 'node:http';
import { localServer } from '../../../packages/server/test/support/local-server.ts';
import { eventually } from './server.ts';

export const chunk = (delta: object, finish_reason?: string) =>
  `data: ${JSON.stringify({ choices: [{ index: 0, delta, finish_reason }] })}\n\n`;

/** An OpenAI-compatible endpoint that says "Half", and leaves the rest of each answer to the test. */
export async function heldModel(address?: object) {
  const answers: ServerResponse[] = [];
  const { url } = await localServer((response) => {
    answers.push(response);
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write(chunk({ content: 'Half' }));
  }, address);
  let taken = 0;
  return {
    url,
    /** The answer to the next request. */
    async next() {
      const index = taken++;
      await eventually(() => answers[index]!.statusCode);
      const response = answers[index]!;
      const finish = () => response.end(`${chunk({ content: ' done' }, 'stop')}data: [DONE]\n\n`);
      return { response, finish };
    },
  };
}
