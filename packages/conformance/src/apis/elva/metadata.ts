import { asWritten, fc, type JsonObject, maybe, optional, type RuleResponse, values } from '../../packs/authoring.ts';
import { checkUpdateTime } from '../update-time.ts';
import { type Context, type Conversation, markedMap, markedText, newConversation, rule, slot } from './conversation.ts';
import { changesNothing, recordRefusal, write, writeRules } from './lifecycle.ts';

const operation = 'updateConversationMetadata';

export const systemReplaced = rule({
  id: 'elva/metadata/system-message',
  promise: "PATCH replaces the conversation's system message if it gives one, and keeps it otherwise.",
  operation,
  harm: 'data',
});
const noReply = rule({
  id: 'elva/metadata/no-reply',
  promise: 'PATCH adds no message and no reply.',
  operation,
  harm: 'data',
});

export const replaced = rule({
  id: 'elva/metadata/replaced',
  promise: 'PATCH replaces the metadata whole, in its answer and in later prompts.',
  operation,
  harm: 'data',
  given: { slot, metadata: maybe(values.jsonMap), system: maybe(values.message) },
  also: [noReply, 'values/keys-kept', ...writeRules],
  async check(t, given, { slots, marks }) {
    const it = slots[given.slot];
    if (!it) return;
    const key = JSON.stringify([it.id, given]);
    const own = marks.get(key) ?? [t.unique(), t.unique()];
    marks.set(key, own);
    const system = markedText(own[0], given.system, systemReplaced);
    const metadata = markedMap(own[1], given.metadata ?? { step: 2 }, replaced);
    const body = { metadata: metadata?.value ?? {}, customSystemMessage: system?.value };
    await write(t, it, operation, body, async () => {
      recordPatch(t, it, await t.api.updateConversationMetadata({ ...it.at, body }).success());
      if (it.metadata) it.withdrawn.push({ ...it.metadata, rule: replaced, operation, what: 'replaced metadata' });
      const old = it.system && { ...it.system, rule: systemReplaced };
      if (old && system) it.withdrawn.push({ ...old, operation, what: 'a replaced system message' });
      it.withdrawn = it.withdrawn.filter(({ mark }) => mark !== metadata?.mark && mark !== system?.mark);
      it.metadata = metadata;
      it.system = system ?? old;
    });
  },
});

export function recordPatch(t: Context, it: Conversation, { request, body }: RuleResponse): void {
  const { metadata } = request.body as { metadata: JsonObject };
  const expected = Object.keys(metadata).length === 0 ? optional(metadata) : asWritten('metadata', metadata);
  t.expect.soft<unknown>(body.metadata, 'The answer has other metadata than was sent.', replaced).toEqual(expected);
  it.last = { rule: noReply, operation };
}

/** No read shows metadata, so only a later prompt tells whether a refused PATCH was applied. */
export const badPatch = rule({
  id: 'metadata/refused',
  of: changesNothing,
  given: { slot, foreign: maybe(fc.boolean()) },
  async check(t, { slot, foreign }, { slots }) {
    const it = slots[slot];
    if (!it?.listened) return;
    const mark = t.unique();
    const wrong = foreign ? { tenant: 1, about: 'foreign-conversation' } : { invalid: true, about: 'bounds' };
    const body = { metadata: { run: mark }, customSystemMessage: foreign ? mark : '' };
    // Accepting it is a fault that the operation's own requests report.
    if (recordRefusal(it, await t.send(operation, { ...it.at, ...wrong, body }).response()).ok) slots[slot] = undefined;
    it.withdrawn.push({ ...it.last, mark, what: 'what a refused PATCH sent' });
  },
});

export const updatedAt = rule({
  id: 'elva/metadata/updated-at',
  promise: 'updatedAt is the time of the PATCH.',
  operation,
  mustRepeat: true,
  check: (t) =>
    checkUpdateTime(t, async () => {
      const { at, time } = await newConversation(t);
      const patch = () => t.api.updateConversationMetadata({ ...at, body: { metadata: { run: t.unique() } } });
      const update = async () => t.present((await patch()).updatedAt, 'updatedAt');
      return { createdAt: t.present(time.written, 'createdAt'), update };
    }),
});
