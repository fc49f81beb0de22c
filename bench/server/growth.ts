import { randomUUID } from 'node:crypto';
import type { MessageLog } from '@turnwise/domain';
import { records as domus } from '@turnwise/domain/domus';
import { records as elva } from '@turnwise/domain/elva';
import { records as soat } from '@turnwise/domain/soat';
import { openStore } from '../../packages/server/src/store/open-store.ts';
import { inTurns, median, note, ratioOf, verdict } from '../figures.ts';
import { type Call, call, load, send } from './load.ts';
import { startTurnwise, type Turnwise } from './subjects.ts';

const TARGET = 1.5;
const WARM_UP_REQUESTS = 1500;
// Few, since each append makes the short conversation longer.
const REQUESTS = 30;
const ROUNDS = 15;
const TEXT = 'Where is my order?';

/** The cost of requests to a conversation of 1,000 messages and to one of 100,000, each on a server of its own. */
export async function growth(): Promise<void> {
  const [short, long] = [await serverWith(1000), await serverWith(100_000)];
  console.log('From 1,000 to 100,000 messages in a conversation');
  for (const name of Object.keys(short.calls) as (keyof typeof short.calls)[]) {
    for (const { server, warmUps } of [short, long]) await repeat(server, warmUps[name], WARM_UP_REQUESTS);
    const { few, many } = await inTurns(ROUNDS, {
      few: () => repeat(short.server, short.calls[name], REQUESTS),
      many: () => repeat(long.server, long.calls[name], REQUESTS),
    });
    verdict(name, ratioOf(many, few), 'times the cost', 'at most', TARGET);
    note('', `${median(few).toFixed(2)} ms, then ${median(many).toFixed(2)} ms`);
  }
  await Promise.all([short.server.stop(), long.server.stop()]);
}

const repeat = async (server: Turnwise, request: Call, times: number): Promise<number> =>
  (await load(server, request, 1, (sent) => sent < times)).ms;

async function serverWith(messages: number) {
  const server = await startTurnwise();
  return { server, warmUps: await conversationsOf(server, 100), calls: await conversationsOf(server, messages) };
}

/** Makes a conversation of that length in each API, and gives the requests to measure on them. */
async function conversationsOf(server: Turnwise, length: number) {
  const made = async (request: Call) => JSON.parse(await send(server, request));

  const [project] = server.apis.soat.tenants;
  const { id } = await made(call('/soat/api/v1/conversations', project.token, {}));
  const soatPath = `/soat/api/v1/conversations/${id}/messages`;
  const soatAppend = call(soatPath, project.token, { message: TEXT, role: 'user' });
  await made(soatAppend);
  await lengthen(server, soat.messages, id, length);

  const [{ token, agentId }] = server.apis.elva.tenants;
  const { conversationId } = await made(call('/elva/api/v1/conversations', token, { agentId }));
  const elvaAppend = call(`/elva/api/v1/conversations/${conversationId}/manual`, token, { message: TEXT });
  await made(elvaAppend);
  await lengthen(server, elva.messages, conversationId, length);

  const [user] = server.apis.domus.tenants;
  const asUser = (path: string, body?: object) =>
    call(`/domus/api/v1${path}`, user.token, body, { 'x-user-id': user.userId, 'x-family-id': user.familyId });
  const said = { role: 'assistant', segments: [{ type: 'text', text: TEXT }] };
  const conversation_id = randomUUID();
  const first = { conversation_id, is_new: true, source: 'voice', title: 'Call', model_messages: [said] };
  const { turn_id } = (await made(asUser('/voice-agent/add-messages-llmf', first))).data;
  await lengthen(server, domus.messages, conversation_id, length);

  return {
    "Domus' latest page": asUser(`/chat/conversation/${conversation_id}/history?type=latest`),
    "SOAT's first page": call(soatPath, project.token),
    'An append to Domus': asUser('/voice-agent/update-turn-messages-llmf', {
      conversation_id,
      turn_id,
      model_message: said,
    }),
    'An append to Elva': elvaAppend,
    'An append to SOAT': soatAppend,
  };
}

/** Copies a conversation's one message through the store, since so many requests would take minutes. */
async function lengthen({ db }: Turnwise, log: MessageLog<{ id: string }>, conversation: string, length: number) {
  const store = await openStore(db);
  await store.write(conversation, async (db) => {
    const [first] = await db.messages(log, conversation);
    if (!first) throw new Error(`The conversation has no message in ${log.name}.`);
    const { conversationId, position: _, ...message } = first;
    for (let count = 1; count < length; count++) {
      await db.addMessage(log, conversationId, { ...message, id: randomUUID() });
    }
  });
  await store.close();
}
