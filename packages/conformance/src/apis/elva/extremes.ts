import type { JsonObject } from '../../contract/json.ts';
import type { Call, Exchange } from '../../engine/exchange.ts';
import { requests, written } from '../../engine/shared-rules.ts';
import { checkUpdateTime } from '../../engine/update-time.ts';
import { extremeKeys, extremeTexts } from '../../engine/values.ts';
import { type Conversation, newConversation } from './model/conversation.ts';
import { verify } from './model/reads.ts';
import { checkReplaced, recordManual } from './model/writes.ts';
import { manual, metadata, prompt } from './rules.ts';
import { newListenedConversation, takeListenedTurn } from './turns/listened.ts';
import { recordTurn } from './turns/turn.ts';
import type { ElvaOperation, ElvaScenario, ElvaTrial } from './types.ts';

/** A text of exactly this length, whose end shows whether it was cut. */
const prose = (length: number): string => `${extremeTexts.long.slice(0, length - 9)} The end.`;

const doubtfulTexts = { padded: '  padded \n', 'control-characters': extremeTexts['control-characters'] };

/** Writes to a fresh conversation. A value that the server may refuse has to be kept if it is accepted. */
function roundTrip(
  t: ElvaTrial,
  operation: ElvaOperation,
  label: string,
  call: Call,
  record: (conversation: Conversation, exchange: Exchange) => unknown,
): Promise<void> {
  return t.probe(`${operation} ${label}`, async () => {
    const conversation = await newConversation(t);
    const request = { ...conversation.at, ...call, about: label };
    const firm = ['maxLength', 'code-points', 'two-kilobytes'].includes(label);
    const exchange = await (firm ? t.ok(operation, request) : t.call(operation, { ...request, anyRefusal: true }));
    const message = `${operation} answered ${exchange.status} to a valid value (${label}).`;
    if (!t.check(requests.extremeAccepted, exchange.ok, { message, cause: label })) return;
    record(conversation, exchange);
    await verify(t, conversation);
    if (label === 'padded') t.pass(written.whitespace);
  });
}

const texts: ElvaScenario = {
  id: 'values/texts',
  rules: [requests.extremeAccepted, written.text, written.whitespace],
  async run(t) {
    for (const [label, message] of Object.entries({ maxLength: prose(32_000), ...doubtfulTexts })) {
      const username = label === 'maxLength' ? prose(120) : undefined;
      await roundTrip(t, 'addManualMessage', label, { body: { message, username } }, (...made) =>
        recordManual(t, ...made),
      );
      await roundTrip(t, 'sendMessage', label, { body: { message } }, (...made) => recordTurn(t, ...made));
    }
    // A length counts code points. Each of these is two units of UTF-16, and four bytes of UTF-8.
    const body = { message: 'A note.', username: '𝒳'.repeat(120) };
    await roundTrip(t, 'addManualMessage', 'code-points', { body }, (...made) => recordManual(t, ...made));
  },
};

const maps: ElvaScenario = {
  id: 'values/metadata',
  rules: [metadata.replaced, requests.extremeAccepted, written.keys],
  async run(t) {
    const values: Record<string, JsonObject> = {
      'two-kilobytes': { text: prose(1500), empty: '', none: {}, list: [], big: 2 ** 53 - 1, small: 1e-7 },
      'odd-keys': Object.fromEntries([['a', 'x'], ...extremeKeys.map((key) => [key, 'x'])]),
      'control-characters': { a: doubtfulTexts['control-characters'] },
    };
    for (const [label, value] of Object.entries(values)) {
      await roundTrip(t, 'updateConversationMetadata', label, { body: { metadata: value } }, (conversation, { body }) =>
        checkReplaced(t, conversation, value, (body as JsonObject).metadata),
      );
    }
  },
};

const updateTime: ElvaScenario = {
  id: 'metadata/updated-at',
  rules: [metadata.updatedAt],
  run: (t) =>
    checkUpdateTime(t, metadata.updatedAt, async () => {
      const { at, createdAt } = await newConversation(t);
      return {
        createdAt: t.present(createdAt, 'createdAt'),
        async update() {
          const { body } = await t.ok('updateConversationMetadata', { ...at, body: { metadata: { run: t.mark() } } });
          return t.present(body.updatedAt, 'updatedAt');
        },
      };
    }),
};

/** An empty username is both blank and too short. If it is taken, it is taken as blank. */
const emptyUsername: ElvaScenario = {
  id: 'manual/empty-username',
  rules: [manual.defaultName],
  async run(t) {
    const conversation = await newConversation(t);
    const exchange = await t.call('addManualMessage', {
      ...conversation.at,
      body: { message: 'A note.', username: '' },
    });
    if (!exchange.ok) return;
    recordManual(t, conversation, exchange);
    await verify(t, conversation);
  },
};

const longPrompt: ElvaScenario = {
  id: 'values/long-prompt',
  rules: [prompt.systemMessage, prompt.turnMessage, prompt.metadata, prompt.message],
  async run(t) {
    const marked = (length: number) => {
      const mark = t.mark();
      return { mark, value: `${prose(length - mark.length - 1)} ${mark}` };
    };
    const [system, note] = [marked(8000), marked(1500)];
    const fields = { customSystemMessage: system.value, metadata: { note: note.value } };
    const conversation = await newListenedConversation(t, fields);
    conversation.system = { ...system, rule: prompt.systemMessage };
    conversation.metadata = { mark: note.mark, value: fields.metadata, rule: prompt.metadata };
    await takeListenedTurn(t, conversation, { message: prose(31_900), customSystemMessage: marked(8000).value });
  },
};

export const extremeScenarios = [texts, maps, updateTime, emptyUsername, longPrompt];
