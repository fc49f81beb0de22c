import { bearerToken, Refusal } from '@turnwise/domain';
import { type Operations, success, type Types } from '@turnwise/domain/domus';
import { isJson, leavingOut } from '../../vary/json.ts';
import { type Around, openPoints, type Variation } from '../../vary/variation.ts';

type DomusVariation = Variation<Operations>;

const eachMessage =
  (change: (message: Types.Message) => Types.Message): Around<Operations, 'getChatConversationHistory'> =>
  async (_input, original) => {
    const { data } = (await original()).body;
    return success({ ...data, messages: data.messages.map(change) });
  };

const errorsAs200: DomusVariation = {
  name: 'domus/errors-as-200',
  refused: (answer) => (answer.status < 500 ? { ...answer, status: 200 } : answer),
};

const otherCodes: DomusVariation = {
  name: 'domus/error-codes',
  refused: ({ status, body }) => ({
    status,
    body: isJson(body) ? { code: 7000 + ((Number(body.code) / 100) % 400), message: body.message } : body,
  }),
};

// Beyond 32 bits, and with room between two messages.
const [FIRST_SEQUENCE, SEQUENCE_STEP] = [5_000_000_000, 10];
const shown = (sequence: number) => (sequence === 0 ? 0 : FIRST_SEQUENCE + sequence * SEQUENCE_STEP);
const stored = (cursor: number | undefined, round: (exact: number) => number) =>
  cursor === undefined ? undefined : Math.max(round((cursor - FIRST_SEQUENCE) / SEQUENCE_STEP), 0);

const sequenceGaps: DomusVariation = {
  name: 'domus/sequence-gaps',
  handlers: {
    async sendChatMessage(_input, original) {
      const { data } = (await original()).body;
      return success({ ...data, ui_message_sequence: shown(data.ui_message_sequence) });
    },
    getChatConversationHistory(input, original, context) {
      const { after_seq, before_seq } = input.query;
      const query = {
        ...input.query,
        after_seq: stored(after_seq, Math.floor),
        before_seq: stored(before_seq, Math.ceil),
      };
      const show = eachMessage((message) => ({ ...message, sequence: shown(message.sequence) }));
      return show(input, () => original({ ...input, query }), context);
    },
  },
};

const STATUS_WORDS: Record<string, string> = {
  streaming: 'generating',
  completed: 'done',
  interrupted: 'cancelled',
  failed: 'error',
};

const statusWords: DomusVariation = {
  name: 'domus/status-words',
  handlers: {
    getChatConversationHistory: eachMessage((message) => ({
      ...message,
      status: STATUS_WORDS[message.status] ?? message.status,
    })),
  },
};

const asObject = (block: Types.ContentBlock): Types.ContentBlock =>
  block.type === 'text' && typeof block.content === 'string' ? { ...block, content: { text: block.content } } : block;

const textObjects: DomusVariation = {
  name: 'domus/text-objects',
  handlers: {
    async sendChatMessage(_input, original) {
      const { data } = (await original()).body;
      return success({ ...data, contents: data.contents?.map(asObject) });
    },
    getChatConversationHistory: eachMessage((message) =>
      message.role === 'assistant' ? { ...message, contents: message.contents.map(asObject) } : message,
    ),
  },
};

const ownBlockIds: DomusVariation = {
  name: 'domus/own-block-ids',
  handlers: {
    sendChatMessage(input, original, { ids }) {
      const contents = input.body.contents.map((block) => ({ ...block, id: ids.uuid() }));
      return original({ ...input, body: { ...input.body, contents } });
    },
  },
};

const offsetIgnored: DomusVariation = {
  name: 'domus/offset-ignored',
  handlers: {
    getChatConversationHistory: (input, original) =>
      input.query.type?.startsWith('seq_')
        ? original({ ...input, query: { ...input.query, offset: undefined } })
        : original(),
  },
};

/** As a gateway would. The token is verified afterwards, as ever, so a forged one gains nothing. */
const userFromToken: DomusVariation = {
  name: 'domus/user-from-token',
  authenticate(context, original) {
    const userId = subjectOf(bearerToken(context));
    return original({ ...context, header: (name) => (name === 'x-user-id' && userId) || context.header(name) });
  },
};

function subjectOf(token = ''): string | undefined {
  try {
    return String(JSON.parse(atob(token.split('.')[1]?.replaceAll('-', '+').replaceAll('_', '/') ?? '')).sub);
  } catch {
    return undefined;
  }
}

const emptySuggestions: DomusVariation = {
  name: 'domus/empty-suggestions',
  handlers: {
    getChatTurnSuggestions: (_input, original) =>
      original().catch((error) => {
        if (error instanceof Refusal && error.status === 409) return success({ items: [] });
        throw error;
      }),
  },
};

const absentFields: DomusVariation = {
  name: 'domus/absent-fields',
  body: leavingOut((name) => ['has_more', 'total_count', 'title', 'title_emoji'].includes(name)),
};

export const domusPoints = openPoints<Operations>([
  [
    {
      name: 'domus/uuid-v7',
      ids: (ids) => ({ uuid: () => ids.uuid().replace(/^(.{14})4/, (_, start) => `${start}7`) }),
    },
  ],
  [otherCodes],
  [errorsAs200],
  [sequenceGaps],
  [statusWords],
  [textObjects],
  [ownBlockIds],
  [offsetIgnored],
  [userFromToken],
  [emptySuggestions],
  [absentFields],
]);
