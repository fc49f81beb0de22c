import { fc, type JsonObject, maybe, type RuleRef, values } from '../../packs/authoring.ts';
import {
  type Context,
  type Conversation,
  created,
  foreignSlot,
  markedMap,
  markedText,
  newConversation,
  rule,
  slot,
} from './conversation.ts';
import { readAfter, readRules, write, writeRules } from './lifecycle.ts';
import { newListened, takeListenedTurn } from './listened.ts';
import { systemReplaced } from './metadata.ts';
import { promptRules } from './prompt.ts';
import { recordTurn, stored, turnRules } from './turns.ts';

const separate = rule({
  id: 'elva/prompt/own-conversation-only',
  promise: 'The model gets nothing of another conversation.',
  operation: 'sendMessage',
  harm: 'leak',
});

type Open = (t: Context, fields: JsonObject, slot: number) => Promise<Conversation>;

const creation = (id: string, also: RuleRef[], open: Open) =>
  rule({
    id,
    of: created,
    given: { slot, system: maybe(values.message), metadata: maybe(values.jsonMap) },
    also: [...readRules, ...also],
    async check(t, given, { slots }) {
      const system = markedText(t.unique(), given.system, promptRules.system);
      const metadata = markedMap(t.unique(), given.metadata ?? { test: true }, promptRules.metadata);
      const it = await t.through(['conversation', 'none', 'createConversation', 'active'], async () => {
        const made = await open(t, { customSystemMessage: system?.value, metadata: metadata?.value }, given.slot);
        const isNew = slots.every((other) => other?.id !== made.id);
        if (!t.verify(isNew, 'The id is that of an earlier conversation.')) t.stop();
        return { ...made, system, metadata };
      });
      slots[given.slot] = it;
      await readAfter(t, it);
    },
  });

export const create = creation('conversations/create', [], (t, fields, at) =>
  newConversation(t, { tenant: at === foreignSlot ? 1 : 0, fields }),
);

const heardRules = [...Object.values(promptRules), separate, systemReplaced];
export const createListened = creation('conversations/create-listened', heardRules, async (t, fields) => {
  const it = await newListened(t, fields);
  await t.attempt(() => t.fixture('listenerAgentPrompt'), [promptRules.agent]);
  return it;
});

export const send = rule({
  id: 'turns/send',
  of: stored,
  given: { slot, text: maybe(values.message), stream: maybe(fc.boolean()), system: maybe(values.message) },
  also: [...turnRules, ...writeRules],
  async check(t, given, { slots }) {
    const it = slots[given.slot];
    if (!it) return;
    const system = markedText(t.unique(), given.system, promptRules.turn);
    const body = { message: given.text ?? 'Say hello.', stream: given.stream, customSystemMessage: system?.value };
    await write(t, it, 'sendMessage', body, async () => {
      if (!it.listened) return void recordTurn(t, it, await t.api.sendMessage({ ...it.at, body }).success());
      const { prompts } = await takeListenedTurn(t, it, body, { says: given.text });
      const heard = JSON.stringify(prompts.map(({ raw }) => raw));
      const others = slots.flatMap((one) => (one && one !== it ? [one.system, one.metadata, ...one.entries] : []));
      const received = others.flatMap((part) => part?.mark ?? []).filter((mark) => heard.includes(mark));
      t.verify(received.length === 0, 'The prompt has parts of another.', separate, { received });
      if (system) it.withdrawn.push({ ...system, operation: 'sendMessage', what: "an earlier turn's system message" });
    });
  },
});
