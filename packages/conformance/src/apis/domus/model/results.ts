import { like } from '../../../engine/expectation.ts';
import { commandsFor } from '../../../engine/machine.ts';
import { args } from '../../../engine/values.ts';
import { ask } from '../envelope.ts';
import { readHistory } from '../reads.ts';
import { amended, appending, interrupting, suggesting, titling } from '../requests.ts';
import { isolation, state, turns, voice } from '../rules.ts';
import { said } from '../segments.ts';
import type { Domus, Request } from '../types.ts';
import { checkHistory, historyRules } from './check-history.ts';
import { checkListed, listRules } from './check-listed.ts';
import { checkRounds } from './check-rounds.ts';
import { type ChatTurn, type Conversation, chatTurns, type Model, slot, voiceTurns } from './model.ts';

const command = commandsFor<Domus, Model>();
const inSlot = args({ slot }, 'slot');

/** Whether a voice or memory-mode turn has a title or suggestions is open. */
const completed = (conversation?: Conversation): ChatTurn[] =>
  conversation ? chatTurns(conversation).filter(({ via }) => via === 'blocking') : [];

export const title = command({
  args: inSlot,
  rules: [turns.title, turns.titleListed],
  async run(t, { slots }, { slot }) {
    const conversation = slots[slot];
    if (!conversation || completed(conversation).length === 0) return;
    await t.through(['conversation', 'live', 'generateChatConversationTitle'], async () => {
      const { title, title_emoji } = await ask(t, titling(conversation));
      if (!t.check(turns.title, title.trim() !== '', { message: 'The title is empty.' })) return;
      const row = await checkListed(t, conversation);
      if (row) t.same(turns.titleListed, like({ title, title_emoji }), row, 'The list shows another title or emoji.');
    });
  },
});

export const suggest = command({
  args: inSlot,
  rules: [turns.suggestions],
  async run(t, { slots }, { slot }) {
    const conversation = slots[slot];
    const turn = completed(conversation).at(-1);
    if (!conversation || !turn) return;
    await t.through(['turn', 'completed', 'getChatTurnSuggestions'], async () => {
      const request = suggesting(conversation, turn.id);
      const first = await ask(t, request);
      // A model may have nothing to suggest. Then it has nothing a moment later either.
      if (first.items.length === 0) await t.sleep(300);
      const { items } = first.items.length === 0 ? await ask(t, request) : first;
      t.check(turns.suggestions, first.items.length > 0 || items.length === 0, {
        message: 'The first answer was empty, and the next had the suggestions.',
        received: items,
      });
    });
  },
});

export const interruptLate = command({
  args: inSlot,
  rules: [turns.interruptNeedsActive, state.nothingElse],
  async run(t, { slots }, { slot }) {
    const conversation = slots[slot];
    const turn = completed(conversation).at(-1);
    if (!conversation || !turn) return;
    const read = async (): Promise<unknown> =>
      (await readHistory(t, conversation)).rows.map(({ role, status, contents }) => ({ role, status, contents }));
    await t.through(['turn', 'completed', 'interruptChatTurn'], async () => {
      const before = await read();
      t.refused(turns.interruptNeedsActive, await t.call(...interrupting(conversation, turn.id)), 'a completed turn');
      t.same(state.nothingElse, before, await read(), {
        message: 'Interrupting a completed turn changed its messages.',
        operation: 'interruptChatTurn',
        cause: 'interrupt',
        mustRepeat: true,
      });
    });
  },
});

/** Names this conversation's turns with the other one's id. */
export const misplace = command({
  args: inSlot,
  rules: [isolation.wrongParent],
  async run(t, { slots }, { slot }) {
    const [conversation, other] = [slots[slot], slots[1 - slot]];
    if (!conversation || !other) return;
    const [typed, spoken] = [completed(conversation).at(0), voiceTurns(conversation).at(0)];
    const requests: Request[] = [
      ...(typed ? [suggesting(other, typed.id), interrupting(other, typed.id)] : []),
      ...(spoken ? [appending(other, spoken.id, said('assistant', 'Misplaced'))] : []),
    ];
    let harmed = false;
    for (const request of requests) {
      await t.probe(request[0], async () => {
        const answer = await t.call(...amended(request, { about: 'wrong-conversation' }));
        harmed = !t.refused(isolation.wrongParent, answer, "another conversation's turn") || harmed;
      });
    }
    if (harmed) t.stop();
  },
});

export const inspect = command({
  args: inSlot,
  weight: 2,
  rules: [...historyRules, ...listRules, voice.showsChat, voice.inHistory, voice.visibleData, voice.hiddenData],
  async run(t, { slots }, { slot }) {
    const conversation = slots[slot];
    if (!conversation) return;
    const reads = {
      getChatConversationHistory: checkHistory,
      getVoiceAgentMessages: checkRounds,
      listChatConversations: checkListed,
    };
    for (const [operation, check] of Object.entries(reads)) {
      await t.probe(operation, () =>
        t.through(['conversation', 'live', operation as keyof typeof reads], async () => {
          await check(t, conversation);
        }),
      );
    }
  },
});
