import { definePack, type RuleRequest, type RuleResponse, type Things, valueAt } from '../../packs/authoring.ts';
import { agentRules } from './agent.ts';
import * as chat from './chat.ts';
import { concurrencyRules } from './concurrency.ts';
import { creationRules, recent, unknownHistory } from './creation.ts';
import { credentials } from './credentials.ts';
import { describeRefusal, envelopeRules, hasErrorCode } from './envelope.ts';
import { extremeRules } from './extremes.ts';
import { fields, spoken, typed } from './fields.ts';
import { replyStored, stored } from './history.ts';
import { interruptLate, interruptRules, stops } from './interrupt.ts';
import { isolationRules } from './isolation.ts';
import { listed, listRules } from './list.ts';
import { pagingRules } from './paging.ts';
import { preflight } from './preflight.ts';
import { promptRules } from './prompts.ts';
import { ask, maxLimit, resultOf } from './requests.ts';
import { added, appends, exists } from './rounds.ts';
import type { Context } from './rule.ts';
import { conversations } from './sequence.ts';
import { completedOnly, streamRules } from './stream.ts';
import { creates } from './things.ts';
import * as voice from './voice.ts';

const [send, add, update] = [
  'sendChatMessage',
  'addVoiceAgentMessagesLLMF',
  'updateVoiceAgentTurnMessagesLLMF',
] as const;
const [history, title, interrupt] = [
  'getChatConversationHistory',
  'generateChatConversationTitle',
  'interruptChatTurn',
];
const [conversation, turn] = [{ subject: 'conversation' }, { subject: 'turn' }];

const isNew = ({ body }: RuleRequest): boolean => valueAt(body, ['is_new']) === true;
const namesNone = ({ body }: RuleRequest): boolean => !valueAt(body, ['conversation_id']);

const write = {
  creates: (request: RuleRequest) => (namesNone(request) || isNew(request) ? 'conversation' : undefined),
  // A write that names a conversation may have created it too, rightly or not. The ledger keeps each id once.
  made: (answer: RuleResponse) =>
    ['conversation', 'turn'].map((kind) => ({ kind, id: resultOf(answer, `${kind}_id`) })),
};

const readSpoken = async (t: Context, things: Things) =>
  (await ask(t, (await spoken(t, things)).rounds(maxLimit))).messages;

export default definePack<'domus'>({
  name: 'domus',
  rules: [
    ...[...envelopeRules, recent, ...listRules, conversations, ...streamRules, ...interruptRules, ...pagingRules],
    ...[...isolationRules, ...creationRules, ...agentRules, ...concurrencyRules, ...promptRules, ...extremeRules],
  ],
  fields,
  credentials,
  preflight,
  // A business error may come with any status.
  refusals: { inBody: hasErrorCode, describe: describeRefusal },
  kinds: { conversation: { stays: 'No operation deletes a conversation.' }, turn: {} },
  // The checks that must run make about half of them. The rest is for repeating failures and for random sequences.
  allowances: { conversations: 80 },
  operations: {
    [send]: {
      ...write,
      spends: (request) => (namesNone(request) ? ['modelTurns', 'conversations'] : ['modelTurns']),
      // A title may arrive at any time, so only the messages are observed.
      async observe(t, things) {
        const { messages } = await ask(t, (await typed(t, things)).history({ limit: maxLimit }));
        return messages.map(({ role, contents }) => ({ role, contents }));
      },
    },
    [add]: { ...write, spends: (request) => (isNew(request) ? ['conversations'] : []), observe: readSpoken },
    [update]: { observe: readSpoken },
    interruptChatTurn: { fleeting: true },
    listChatConversations: { sharedList: true },
  },
  transitions: [
    ...['none', 'live'].flatMap((from) => [
      { ...conversation, from, by: send, to: 'live', rule: chat.send },
      { ...conversation, from, by: add, to: 'live', rule: from === 'none' ? creates : added },
      { ...conversation, from, by: 'getVoiceAgentMessages', rule: exists },
    ]),
    { ...conversation, from: 'live', by: history, rule: stored },
    { ...conversation, from: 'live', by: 'listChatConversations', rule: listed.complete },
    { ...conversation, from: 'live', by: title, rule: chat.title },
    { ...conversation, from: 'none', by: history, refused: true, rule: unknownHistory },
    { ...conversation, from: 'none', by: [send, add, title], refused: true, rule: 'ids/unknown-refused' },
    { ...turn, from: 'none', by: send, to: 'active', rule: chat.streamOmits },
    { ...turn, from: 'none', by: send, to: 'completed', rule: chat.replies },
    { ...turn, from: 'none', by: add, to: 'completed', rule: voice.add },
    // A turn ends by itself, and history is where that shows.
    { ...turn, from: 'active', by: history, to: 'completed', rule: replyStored },
    { ...turn, from: 'active', by: interrupt, to: 'interrupted', rule: stops },
    { ...turn, from: 'completed', by: 'getChatTurnSuggestions', rule: chat.suggest },
    { ...turn, from: 'completed', by: update, rule: appends },
    { ...turn, from: 'completed', by: interrupt, refused: true, rule: interruptLate },
    { ...turn, from: 'interrupted', by: interrupt, rule: stops },
    { ...turn, from: ['active', 'interrupted'], by: 'getChatTurnSuggestions', refused: true, rule: completedOnly },
  ],
});
