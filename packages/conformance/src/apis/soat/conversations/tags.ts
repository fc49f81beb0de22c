import { asWritten } from '../../../engine/expectation.ts';
import type { Rule } from '../../../engine/rule.ts';
import { written } from '../../../engine/shared-rules.ts';
import { args, stringMap } from '../../../engine/values.ts';
import { state, tags } from '../rules.ts';
import { command, slot } from './lifecycle.ts';
import { onConversation } from './model.ts';
import { readBack, readTags } from './reads.ts';

type Tags = Record<string, string>;

function tagWrite(
  operation: 'replaceConversationTags' | 'mergeConversationTags',
  rule: Rule,
  expect: (before: Tags, given: Tags) => Tags,
) {
  return command({
    args: args({ slot, tags: stringMap }, 'slot', 'tags'),
    weight: 3,
    rules: [rule, state.readBack, state.deletedIsGone, written.keys, written.text],
    async run(t, model, { slot: at, tags: given }) {
      const conversation = model.slots[at];
      if (!conversation) return;
      await onConversation(t, conversation, [operation, { body: given }], async (call) => {
        const { body } = await t.ok(operation, call);
        model.lastWrite = operation;
        const expected = asWritten('tags', expect(conversation.tags, given));
        const right = conversation.doubted.has('tags') || t.same(rule, expected, body, 'The answer has other tags.');
        conversation.tags = body;
        if (right) await t.probe('tags', () => readTags(t, conversation, readBack(operation)));
        else conversation.tags = (await t.trail.aside(() => t.ok('getConversationTags', conversation.at))).value.body;
      });
    },
  });
}

export const putTags = tagWrite('replaceConversationTags', tags.putReplaces, (_, given) => given);
export const patchTags = tagWrite('mergeConversationTags', tags.patchMerges, (before, given) => ({
  ...before,
  ...given,
}));
