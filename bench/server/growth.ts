import { inTurns, median, note, ratioOf, verdict } from '../figures.ts';
import { conversationsOn, TEXT } from './conversations.ts';
import { copyMessage, copyRecord } from './copies.ts';
import { type Kind, kinds } from './databases.ts';
import { type Call, call, load, send } from './load.ts';
import { startTurnwise, type Turnwise } from './subjects.ts';

const TARGET = 1.5;
// Few, since each append makes the short conversation longer, and Velents allows 40 a minute.
const REQUESTS = 15;
const WARM_UP_ROUNDS = 8;
const ROUNDS = 15;
const DEFAULT_ROUNDS_OF_DOMUS = 5;

/** The cost of each list's first page, and of an append, at 1,000 rows and at 100,000. Each has a server of its own. */
export async function growth(): Promise<void> {
  for (const kind of kinds()) {
    const [short, long] = [await serverWith(kind, 1000), await serverWith(kind, 100_000)];
    console.log(`From 1,000 to 100,000 rows, on ${kind}`);
    for (const name of Object.keys(short.calls) as (keyof typeof short.calls)[]) {
      const sides = {
        few: () => repeat(short.server, short.calls[name]),
        many: () => repeat(long.server, long.calls[name]),
      };
      await inTurns(WARM_UP_ROUNDS, sides);
      const { few, many } = await inTurns(ROUNDS, sides);
      verdict(name, ratioOf(many, few), 'times the cost', 'at most', TARGET);
      note('', `${median(few).toFixed(2)} ms, then ${median(many).toFixed(2)} ms`);
    }
    await Promise.all([short.server.stop(), long.server.stop()]);
  }
}

async function repeat(server: Turnwise, request: Call): Promise<number> {
  await server.database.query("delete from records where collection = 'velents/rate-windows'");
  return (await load(server, request, 1, (sent) => sent < REQUESTS)).ms;
}

async function serverWith(kind: Kind, length: number) {
  // A wait for the disk costs the same at any length, and would hide growth.
  const server = await startTurnwise({ kind, synchronous: 'normal' });
  const { database } = server;
  const { made, project, soat, velents, domus, ...open } = conversationsOn(server);
  const chats = { soat: await open.openSoat(), elva: await open.openElva(), domus: await open.openDomus() };
  for (const { id } of Object.values(chats)) await copyMessage(database, id, length);

  const { id: listed } = await made(soat('/conversations', { actor_id: project.actorId }));
  await copyRecord(database, 'soat/conversations', listed, length);
  await copyRecord(database, 'velents/tickets', (await open.openVelents()).ticketId, length);
  await copyRecord(database, 'domus/conversations', chats.domus.id, length);
  await copyRecord(database, 'domus/turns', chats.domus.turnId, length);
  for (let round = 0; round < DEFAULT_ROUNDS_OF_DOMUS; round++) await open.openDomus(TEXT, chats.domus.id);

  const history = `/chat/conversation/${chats.domus.id}/history`;
  const pages = {
    'SOAT conversations': soat('/conversations'),
    'SOAT, by actor': soat(`/conversations?actor_id=${project.actorId}`),
    'SOAT, two projects': call('/soat/api/v1/conversations', String(project.multiProjectJwt)),
    'SOAT messages': soat(`/conversations/${chats.soat.id}/messages`),
    'Velents tickets': velents('/Support/Tickets'),
    'Domus conversations': domus('/chat/conversation/list'),
    'Domus history': domus(history),
    'Domus latest page': domus(`${history}?type=latest`),
  };
  for (const [name, request] of Object.entries(pages)) {
    const [, total] = /"total(?:_count)?":(\d+)/.exec(await send(server, request)) ?? [];
    if (!(Number(total) >= length)) throw new Error(`${name} has a total of ${total}, and not ${length}.`);
  }
  const calls = {
    ...pages,
    'Domus last rounds': domus(`/voice-agent/get-messages?conversation-id=${chats.domus.id}`),
    'An append to Domus': chats.domus.append,
    'An append to Elva': chats.elva.append,
    'An append to SOAT': chats.soat.append,
  };
  return { server, calls };
}
