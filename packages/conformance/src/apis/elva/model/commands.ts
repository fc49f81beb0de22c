import fc, { type Arbitrary } from 'fast-check';
import type { JsonObject } from '../../../contract/json.ts';
import { commandsFor } from '../../../engine/machine.ts';
import type { Rule } from '../../../engine/rule.ts';
import { requests, written } from '../../../engine/shared-rules.ts';
import { args, jsonMap, line, text, textUpTo } from '../../../engine/values.ts';
import { conversations, history, metadata as patching, prompt } from '../rules.ts';
import { newListenedConversation, takeListenedTurn } from '../turns/listened.ts';
import { takeTurn, turnRules } from '../turns/turn.ts';
import type { Elva, ElvaOperation, ElvaTrial } from '../types.ts';
import { type Conversation, newConversation, type Setting } from './conversation.ts';
import { readRules, verifyAside, verifyBothViews } from './reads.ts';
import { addManual, checkReplaced, end, manualRules, recordRefusal, writeAfterEnd } from './writes.ts';

export interface Model {
  slots: (Conversation | undefined)[];
  /** The marks of each PATCH so far, so that the same move is the very same request. */
  marks: Map<string, [string, string]>;
}

const command = commandsFor<Elva, Model>();
const slot = fc.constantFrom<number>(0, 2, 3);
/** The slot of the second company's conversation. */
const foreignSlot = 3;
const flag = fc.boolean();
const writeRules = [...readRules, conversations.endedRefuses, requests.refusalChangesNothing];

interface Note {
  slot: number;
  text?: string;
  username?: string;
  metadata?: JsonObject;
  /** It is written only to a disposable target. */
  bulk?: boolean;
}

function markedText(mark: string, value: string | undefined, rule: Rule): Setting<string> | undefined {
  return value === undefined ? undefined : { mark, value: `${mark} ${value}`, rule };
}

/** The mark is a key too, so that a merge leaves it behind. Empty metadata stays empty. */
function markedMap(mark: string, value: JsonObject, rule: Rule): Setting<JsonObject> | undefined {
  return Object.keys(value).length === 0 ? undefined : { mark, value: { ...value, [mark]: 'run' }, rule };
}

function creation(open: (t: ElvaTrial, slot: number, fields: JsonObject) => Promise<Conversation>, rules: Rule[]) {
  return command({
    args: args({ slot, system: text, metadata: jsonMap }, 'slot'),
    final: true,
    rules: [conversations.created, ...readRules, ...rules],
    async run(t, { slots }, given) {
      const system = markedText(t.mark(), given.system, prompt.systemMessage);
      const metadata = markedMap(t.mark(), given.metadata ?? { test: true }, prompt.metadata);
      const conversation = await t.through(['conversation', 'none', 'createConversation', 'active'], async () => {
        const made = await open(t, given.slot, { customSystemMessage: system?.value, metadata: metadata?.value });
        const isNew = slots.every((other) => other?.id !== made.id);
        if (!t.check(conversations.created, isNew, { message: 'The id is that of an earlier conversation.' })) t.stop();
        return Object.assign(made, { system, metadata });
      });
      slots[given.slot] = conversation;
      await verifyAside(t, conversation);
    },
  });
}

/** Runs a write that only a live conversation takes, and reads the conversation afterwards. */
function write(t: ElvaTrial, it: Conversation, operation: ElvaOperation, body: object, live: () => Promise<unknown>) {
  return t.through(['conversation', it.ended ? 'ended' : 'active', operation], async () => {
    await (it.ended ? writeAfterEnd(t, it, operation, body) : live());
    await verifyAside(t, it);
  });
}

/** The marks of all that the other conversations hold. */
function foreignMarks(slots: Model['slots'], own: Conversation): string[] {
  return slots
    .flatMap((other) => (other && other !== own ? [other.system, other.metadata, ...other.entries] : []))
    .flatMap((part) => part?.mark ?? []);
}

export const commands = {
  create: creation((t, at, fields) => newConversation(t, { tenant: at === foreignSlot ? 1 : 0, fields }), []),

  createListened: creation(
    async (t, _, fields) => {
      const conversation = await newListenedConversation(t, fields);
      await t.attempt(async () => t.fixture('listenerAgentPrompt'), [prompt.agentPrompt]);
      return conversation;
    },
    [...Object.values(prompt), patching.systemMessage],
  ),

  send: command({
    args: args({ slot, text, stream: fc.boolean(), system: text }, 'slot'),
    weight: 6,
    rules: [...turnRules, ...writeRules],
    async run(t, { slots }, given) {
      const it = slots[given.slot];
      if (!it) return;
      const system = markedText(t.mark(), given.system, prompt.turnMessage);
      const body = { message: given.text ?? 'Say hello.', stream: given.stream, customSystemMessage: system?.value };
      await write(t, it, 'sendMessage', body, async () => {
        if (!it.listened) return takeTurn(t, it, body);
        const heard = JSON.stringify(
          (await takeListenedTurn(t, it, body, { says: given.text })).prompts.map(({ raw }) => raw),
        );
        const leaked = foreignMarks(slots, it).filter((mark) => heard.includes(mark));
        t.check(prompt.separate, leaked.length === 0, {
          message: 'The prompt has parts of another.',
          received: leaked,
        });
        if (system)
          it.withdrawn.push({ ...system, operation: 'sendMessage', what: "an earlier turn's system message" });
      });
    },
  }),

  manual: command({
    args: args(
      {
        slot,
        text: textUpTo(5000),
        username: fc.oneof(fc.constantFrom<string>('Dana', '  '), line(120)),
        metadata: jsonMap,
      },
      'slot',
    ) as Arbitrary<Note>,
    weight: 5,
    rules: [...manualRules, ...writeRules],
    async run(t, { slots }, { slot: at, text: words = 'A note.', username, metadata, bulk }) {
      const it = slots[at];
      if (!it || (bulk && !t.target.disposable)) return;
      const body = { message: it.listened ? `${words} ${t.mark()}` : words, username, metadata };
      await write(t, it, 'addManualMessage', body, () => addManual(t, it, body));
    },
  }),

  patch: command({
    args: args({ slot, metadata: jsonMap, system: text }, 'slot'),
    weight: 4,
    rules: [patching.replaced, patching.noReply, written.keys, ...writeRules],
    async run(t, { slots, marks }, given) {
      const it = slots[given.slot];
      if (!it) return;
      const operation = 'updateConversationMetadata';
      const key = JSON.stringify([it.id, given]);
      const own = marks.get(key) ?? [t.mark(), t.mark()];
      marks.set(key, own);
      const system = markedText(own[0], given.system, patching.systemMessage);
      const metadata = markedMap(own[1], given.metadata ?? { step: 2 }, patching.replaced);
      const body = { metadata: metadata?.value ?? {}, customSystemMessage: system?.value };
      await write(t, it, operation, body, async () => {
        checkReplaced(t, it, body.metadata, (await t.ok(operation, { ...it.at, body })).body.metadata);
        const replaced = (old: Setting<unknown>, rule: Rule, what: string) =>
          it.withdrawn.push({ mark: old.mark, rule, operation, what: `${what} that was replaced` });
        if (it.metadata) replaced(it.metadata, patching.replaced, 'metadata');
        if (it.system && system) replaced(it.system, patching.systemMessage, 'a system message');
        it.withdrawn = it.withdrawn.filter(({ mark }) => mark !== metadata?.mark && mark !== system?.mark);
        it.metadata = metadata;
        it.system = system ?? (it.system && { ...it.system, rule: patching.systemMessage });
      });
    },
  }),

  /** No read shows metadata, so only a later prompt tells whether a refused PATCH was applied. */
  badPatch: command({
    args: args({ slot, foreign: flag }, 'slot'),
    rules: [requests.refusalChangesNothing],
    async run(t, { slots }, { slot: at, foreign }) {
      const it = slots[at];
      if (!it?.listened) return;
      const [operation, mark] = ['updateConversationMetadata', t.mark()] as const;
      const wrong = foreign ? { tenant: 1, about: 'foreign-conversation' } : { invalid: true, about: 'bounds' };
      const body = { metadata: { run: mark }, customSystemMessage: foreign ? mark : '' };
      const exchange = await t.call(operation, { ...it.at, ...wrong, body });
      // Accepting it is a fault that the derived requests report.
      if (exchange.ok) slots[at] = undefined;
      recordRefusal(it, exchange);
      it.withdrawn.push({ ...it.last, mark, what: 'what a refused PATCH sent' });
    },
  }),

  /** A request that is refused must leave no trace in those that follow. */
  badManual: command({
    args: args({ slot }, 'slot'),
    rules: [requests.refusalChangesNothing],
    async run(t, { slots }, { slot: at }) {
      const it = slots[at];
      if (!it) return;
      const call = { ...it.at, body: { message: '' }, invalid: true, about: 'bounds', location: 'body.message' };
      recordRefusal(it, await t.call('addManualMessage', call));
    },
  }),

  end: command({
    args: args({ slot }, 'slot'),
    weight: 5,
    final: true,
    rules: [conversations.ends, conversations.retained, ...readRules],
    async run(t, { slots }, given) {
      const it = slots[given.slot];
      if (!it) return;
      await t.through(['conversation', it.ended ? 'ended' : 'active', 'endConversation', 'ended'], async () => {
        await end(t, it);
        await verifyAside(t, it);
      });
    },
  }),

  inspect: command({
    args: args({ slot }, 'slot'),
    weight: 2,
    rules: [history.all, ...readRules],
    async run(t, { slots }, given) {
      const it = slots[given.slot];
      if (it)
        await t.through(['conversation', it.ended ? 'ended' : 'active', 'getConversation'], () =>
          verifyBothViews(t, it),
        );
    },
  }),
};
