import { values } from '../../packs/authoring.ts';
import { valueRules } from '../extreme-values.ts';
import { type Context, newConversation, rule } from './conversation.ts';
import { checkRead } from './lifecycle.ts';
import { newListened, takeListenedTurn } from './listened.ts';
import { manual, recordManual } from './manual.ts';
import { recordPatch, replaced } from './metadata.ts';
import { promptRules } from './prompt.ts';
import { recordTurn, stored } from './turns.ts';

const { long, 'control-characters': controls } = values.extremeTexts;

/** A text of exactly this length, whose end shows whether it was cut. */
const prose = (length: number): string => `${long.slice(0, length - 9)} The end.`;

const recorders = { addManualMessage: recordManual, sendMessage: recordTurn, updateConversationMetadata: recordPatch };

/** Writes to a fresh conversation. A value that the server may refuse has to be kept if it is accepted. */
function roundTrip(t: Context, operation: keyof typeof recorders, about: string, body: object): Promise<void> {
  return t.part(`${operation} ${about}`, async () => {
    const it = await newConversation(t);
    const anyRefusal = !['maxLength', 'code-points', 'two-kilobytes'].includes(about);
    const call = t.send(operation, { ...it.at, body, about, anyRefusal });
    const answer = await (anyRefusal ? call.response() : call.success());
    if (!t.verify(answer.ok, `${operation} answered ${answer.status} to a valid value (${about}).`, { cause: about }))
      return;
    recorders[operation](t, it, answer);
    await checkRead(t, it);
    if (about === 'padded') t.verify(true, { rule: 'values/whitespace-kept' });
  });
}

const extremeValues = rule({
  id: 'values/extremes',
  of: 'requests/extreme-accepted',
  also: [...valueRules, replaced, manual, stored],
  async check(t) {
    const texts = { maxLength: prose(32_000), padded: '  padded \n', 'control-characters': controls };
    for (const [about, message] of Object.entries(texts)) {
      const username = about === 'maxLength' ? prose(120) : undefined;
      await roundTrip(t, 'addManualMessage', about, { message, username });
      await roundTrip(t, 'sendMessage', about, { message });
    }
    // A length counts code points. Each of these is two units of UTF-16, and four bytes of UTF-8.
    await roundTrip(t, 'addManualMessage', 'code-points', { message: 'A note.', username: '𝒳'.repeat(120) });
    const maps = {
      'two-kilobytes': { text: prose(1500), empty: '', none: {}, list: [], big: 2 ** 53 - 1, small: 1e-7 },
      'odd-keys': Object.fromEntries(['a', ...values.extremeKeys].map((key) => [key, 'x'])),
      'control-characters': { a: controls },
    };
    for (const [about, metadata] of Object.entries(maps))
      await roundTrip(t, 'updateConversationMetadata', about, { metadata });
  },
});

const longPrompt = rule({
  id: 'values/long-prompt',
  of: promptRules.message,
  also: [promptRules.system, promptRules.turn, promptRules.metadata],
  async check(t) {
    const marked = (length: number, mark = t.unique()) => ({
      mark,
      value: `${prose(length - mark.length - 1)} ${mark}`,
    });
    const [system, note] = [marked(8000), marked(1500)];
    const metadata = { note: note.value };
    const it = await newListened(t, { customSystemMessage: system.value, metadata });
    it.system = { ...system, rule: promptRules.system };
    it.metadata = { mark: note.mark, value: metadata, rule: promptRules.metadata };
    await takeListenedTurn(t, it, { message: prose(31_900), customSystemMessage: marked(8000).value });
  },
});

export const extremes = [extremeValues, longPrompt];
