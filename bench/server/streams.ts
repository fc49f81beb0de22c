import { once } from 'node:events';
import { createServer, type ServerResponse } from 'node:http';
import { setTimeout as delay } from 'node:timers/promises';
import { note, verdict } from '../figures.ts';
import { call, send } from './load.ts';
import { startTurnwise } from './subjects.ts';

const STREAMS = 1000;
const TARGET_MB = 300;
const OPENED_AT_ONCE = 100;
const WORDS = 8;
const WORD_MS = 500;

const chunk = (delta: object, finish_reason?: string): string =>
  `data: ${JSON.stringify({ choices: [{ index: 0, delta, finish_reason }] })}\n\n`;

/** The dearest kind of stream: each Elva turn holds a lease, a credit and a connection to a model that is talking. */
export async function streams(): Promise<void> {
  const server = await startTurnwise();
  const answers: ServerResponse[] = [];
  const model = createServer((request, response) => {
    request.resume();
    answers.push(response);
    response.writeHead(200, { 'content-type': 'text/event-stream' }).write(chunk({ content: 'One' }));
  });
  await once(model.listen(server.listeners.model.port, '127.0.0.1'), 'listening');

  const [{ token, listenerAgentId: agentId }] = server.apis.elva.tenants;
  const replies: Promise<string>[] = [];
  const open = async () => {
    const { conversationId } = JSON.parse(await send(server, call('/elva/api/v1/conversations', token, { agentId })));
    const path = `/elva/api/v1/conversations/${conversationId}/messages`;
    const { statusCode, body } = await server.pool.request(call(path, token, { message: 'Hello', stream: true }));
    if (statusCode !== 200) throw new Error(`A stream was refused with ${statusCode}: ${await body.text()}`);
    replies.push(body.text());
  };
  const idle = await server.usage();
  while (replies.length < STREAMS) await Promise.all(Array.from({ length: OPENED_AT_ONCE }, open));
  while (answers.length < STREAMS) await delay(WORD_MS);
  for (let word = 0; word < WORDS; word++) {
    for (const answer of answers) answer.write(chunk({ content: ' more' }));
    await delay(WORD_MS);
  }
  for (const answer of answers) answer.end(`${chunk({}, 'stop')}data: [DONE]\n\n`);
  const failed = (await Promise.all(replies)).find((reply) => !reply.includes('"type":"done"'));
  if (failed !== undefined) throw new Error(`A stream did not end well: ${failed}`);

  console.log('1,000 open streams');
  note('Before the first', `${idle.peakMb.toFixed(0)} MB`);
  verdict('Peak resident memory', (await server.usage()).peakMb, 'MB', 'at most', TARGET_MB);
  await server.stop();
  model.close();
}
