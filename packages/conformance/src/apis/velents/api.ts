import type { VelentsConfig } from '../../config/apis/velents.ts';
import { contractOf } from '../../contract/built-in.ts';
import type { Operation } from '../../contract/contract.ts';
import type { Api } from '../../engine/api.ts';
import type { Call } from '../../engine/exchange.ts';
import { conversationScenarios } from './conversations/scenarios.ts';
import { credentials } from './credentials.ts';
import { everyAnswer } from './every-answer.ts';
import { extremeScenario } from './extremes.ts';
import { fields, observe } from './fields.ts';
import { identityScenarios } from './identity.ts';
import { countdownScenario, twoTokensScenario } from './limits/countdown.ts';
import { exhaustionScenario } from './limits/exhaustion.ts';
import { footprint } from './made.ts';
import { modelScenarios } from './model/machine.ts';
import { isLimited, isOutbound, isSupport, rateLimits, windowOf } from './operations.ts';
import { outboundRefusalScenarios } from './outbound/refusals.ts';
import { conversationsIn, needsSandbox, unsafe } from './outbound/safety.ts';
import { outboundScenarios } from './outbound/scenarios.ts';
import { preflight } from './preflight.ts';
import { pagingScenario } from './tickets/paging.ts';
import { refusalScenarios } from './tickets/refusals.ts';
import { transitions } from './transitions.ts';
import type { Velents } from './types.ts';

/** An agent's conversation costs model turns, of which the run can see none, so each counts as one. */
function spends(operation: Operation, call: Call): string[] {
  if (operation.id === 'createTicket') return ['tickets'];
  if (operation.id === 'sendMessage') return ['messages'];
  const count = isOutbound(operation) ? conversationsIn(call) : 0;
  return Array.from({ length: count }, () => ['outbound conversations', 'modelTurns']).flat();
}

function dear(operation: Operation, { disposable, sandboxPhone }: VelentsConfig): string | undefined {
  if (isOutbound(operation) && !sandboxPhone) return needsSandbox;
  const reachesPeople = isOutbound(operation) || operation.id === 'createTicket';
  return reachesPeople && !disposable ? 'Set apis.velents.disposable.' : undefined;
}

export const velents: Api<Velents> = {
  name: 'velents',
  get contract() {
    return contractOf('velents');
  },
  // Those that run alone keep this order. The scarce tickets get their fields from the walks, so those come first.
  scenarios: [
    ...modelScenarios,
    countdownScenario,
    twoTokensScenario,
    exhaustionScenario,
    pagingScenario,
    ...outboundScenarios,
    ...outboundRefusalScenarios,
    ...identityScenarios,
    extremeScenario,
    ...conversationScenarios,
    ...refusalScenarios,
  ],
  transitions,
  tokenField: (operation) => (isSupport(operation) ? 'supportToken' : 'agentToken'),
  preflight,
  everyAnswer,
  refusals: { invalid: [422], credentials: [401] },
  proseStatuses: () => [400, 401, 403, 404, 422, 429],
  transientErrors: true,
  sharedLists: ['listTickets'],
  footprint,
  spends,
  allowances: { tickets: 5, messages: 100, 'outbound conversations': 12 },
  quota: ({ id }, target) => (isLimited(id) ? { limit: rateLimits[id], windowMs: windowOf(target) } : undefined),
  spareTokens: (operation, { spareSupportTokens = [] }) => (isSupport(operation) ? spareSupportTokens : []),
  tooCostly: dear,
  unsafe,
  fields,
  credentials,
  observe,
};
