import { contractOf } from '../../contract/built-in.ts';
import type { Operation } from '../../contract/contract.ts';
import { valueAt } from '../../contract/json.ts';
import type { Api } from '../../engine/api.ts';
import type { Call } from '../../engine/exchange.ts';
import { concurrencyScenarios } from './concurrency.ts';
import { credentials } from './credentials.ts';
import { describeRefusal, everyAnswer, hasErrorCode } from './envelope.ts';
import { extremeScenarios } from './extremes.ts';
import { fields, observe } from './fields.ts';
import { headerScenario } from './isolation/headers.ts';
import { intruderScenarios } from './isolation/intruders.ts';
import { footprint } from './made.ts';
import { conversationScenarios } from './model/machine.ts';
import { cursorScenario } from './paging/cursors.ts';
import { historyScenarios } from './paging/history.ts';
import { limitScenario } from './paging/limits.ts';
import { listScenarios } from './paging/list.ts';
import { roundScenario } from './paging/rounds.ts';
import { preflight } from './preflight.ts';
import { transitions } from './transitions.ts';
import { interruptScenario } from './turns/interrupt.ts';
import { guardScenario } from './turns/interrupt-guards.ts';
import { promptScenarios } from './turns/prompts.ts';
import { refusedSendScenarios } from './turns/refused-sends.ts';
import { streamScenarios } from './turns/stream.ts';
import { earlyTitleScenario } from './turns/title.ts';
import { activeScenarios } from './turns/while-active.ts';
import type { Domus } from './types.ts';
import { cardScenario } from './voice/cards.ts';
import { contextScenario } from './voice/context.ts';
import { creationScenarios } from './voice/creation.ts';
import { recentScenario } from './voice/recent.ts';

const send = 'sendChatMessage';
const add = 'addVoiceAgentMessagesLLMF';

function spends({ id }: Operation, { body }: Call): string[] {
  if (id === send) return valueAt(body, ['conversation_id']) ? ['modelTurns'] : ['modelTurns', 'conversations'];
  return id === add && valueAt(body, ['is_new']) === true ? ['conversations'] : [];
}

export const domus: Api<Domus> = {
  name: 'domus',
  get contract() {
    return contractOf('domus');
  },
  scenarios: [
    recentScenario,
    ...listScenarios,
    ...conversationScenarios,
    ...streamScenarios,
    ...activeScenarios,
    interruptScenario,
    guardScenario,
    earlyTitleScenario,
    ...historyScenarios,
    cursorScenario,
    limitScenario,
    roundScenario,
    ...intruderScenarios,
    headerScenario,
    ...creationScenarios,
    ...refusedSendScenarios,
    cardScenario,
    contextScenario,
    ...concurrencyScenarios,
    ...promptScenarios,
    ...extremeScenarios,
  ],
  transitions,
  tokenField: () => 'token',
  tenantHeaders: ({ userId, familyId }) => ({ 'X-User-ID': userId, 'X-Family-ID': familyId }),
  preflight,
  succeeded: (_, body) => !hasErrorCode(body),
  describeRefusal,
  everyAnswer,
  // A business error may come with any status.
  refusals: { invalid: [], credentials: [] },
  sharedLists: ['listChatConversations'],
  footprint,
  spends,
  // The directed pass makes about half of them. The rest is for repeating failures and for random sequences.
  allowances: { conversations: 80 },
  fields,
  credentials,
  fleeting: ['interruptChatTurn'],
  observe,
};
