import { note, verdict } from '../figures.ts';
import { conversationsOn } from './conversations.ts';
import { copyMessage } from './copies.ts';
import { kinds } from './databases.ts';
import { type Call, receive, send } from './load.ts';
import { startTurnwise, type Turnwise } from './subjects.ts';

const TARGET_MB = 600;
const MESSAGES = 150;
const CHARACTERS = 3_900_000;
// The longest message that Elva takes.
const ELVA_CHARACTERS = 32_000;
const DOMUS_PAGE = 100;

const textOf = (length: number): string => 'Where is my order? '.repeat(length / 19 + 1).slice(0, length);

/** Each read with the bytes that it must bring, and a turn whose prompt would hold the same messages. */
type Case = (server: Turnwise) => Promise<{ reads: [Call, number][]; turn?: Call }>;

const WHOLE = MESSAGES * CHARACTERS;

const cases: Record<string, Case> = {
  async 'SOAT, a page of all'(server) {
    const { soat, openSoat, project } = conversationsOn(server);
    const { id, append } = await openSoat(textOf(CHARACTERS));
    for (let count = 1; count < MESSAGES; count++) await send(server, append);
    return {
      reads: [[soat(`/conversations/${id}/messages?limit=${MESSAGES}`), WHOLE]],
      turn: soat(`/conversations/${id}/generate`, { agent_id: project.agentId }),
    };
  },
  async 'Elva, the transcript'(server) {
    const { elva, openElva } = conversationsOn(server);
    const { id } = await openElva(textOf(ELVA_CHARACTERS));
    await copyMessage(server.database, id, Math.ceil(WHOLE / ELVA_CHARACTERS));
    return { reads: [[elva(`/${id}?include=all`), WHOLE]], turn: elva(`/${id}/messages`, { message: 'Hello' }) };
  },
  async 'Velents, the history'(server) {
    const { velents, openVelents } = conversationsOn(server);
    const { id } = await openVelents(textOf(CHARACTERS));
    await copyMessage(server.database, id, MESSAGES);
    return { reads: [[velents(`/Conversation/${id}/history`), WHOLE]] };
  },
  async 'Domus, page and rounds'(server) {
    const { domus, openDomus } = conversationsOn(server);
    const { id } = await openDomus(textOf(CHARACTERS));
    await copyMessage(server.database, id, MESSAGES);
    const turn = domus('/chat/message/send', {
      conversation_id: id,
      contents: [{ id: 'block', type: 'text', content: 'Hello' }],
      metadata: { client_instance_id: 'bench', source: 'web' },
      stream_enabled: false,
    });
    return {
      reads: [
        [domus(`/chat/conversation/${id}/history?limit=${DOMUS_PAGE}`), DOMUS_PAGE * CHARACTERS],
        [domus(`/voice-agent/get-messages?conversation-id=${id}`), WHOLE],
      ],
      turn: { ...turn, headers: { ...turn.headers, 'x-timezone': 'UTC' } },
    };
  },
};

/** The server's peak memory, from its start to the end of each API's largest read of 585 MB of messages. */
export async function largest(): Promise<void> {
  for (const kind of kinds()) {
    console.log(`The largest reads, on ${kind}`);
    for (const [name, prepare] of Object.entries(cases)) {
      const server = await startTurnwise({ kind, synchronous: 'normal' });
      const { reads, turn } = await prepare(server);
      const figures: string[] = [];
      for (const [request, expected] of reads) {
        const start = performance.now();
        let bytes = 0;
        await receive(server, request, ({ length }) => (bytes += length));
        if (bytes < expected) throw new Error(`${request.path} brought only ${bytes} bytes.`);
        figures.push(`200 with ${(bytes / 1e6).toFixed(0)} MB in ${((performance.now() - start) / 1000).toFixed(1)} s`);
      }
      if (turn) {
        const { statusCode, body } = await server.pool.request(turn);
        const text = await body.text();
        if (statusCode >= 500) throw new Error(`${turn.path} answered ${statusCode}: ${text}`);
        figures.push(`${statusCode} for a turn`);
      }
      verdict(name, (await server.usage()).peakMb, 'MB', 'at most', TARGET_MB);
      note('', figures.join(', '));
      await server.stop();
    }
  }
}
