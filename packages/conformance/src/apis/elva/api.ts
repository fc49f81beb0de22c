import { randomUUID } from 'node:crypto';
import { contractOf } from '../../contract/built-in.ts';
import type { Api, Credential } from '../../engine/api.ts';
import { requests } from '../../engine/shared-rules.ts';
import { concurrencyScenarios } from './concurrency.ts';
import { everyAnswer } from './every-answer.ts';
import { extremeScenarios } from './extremes.ts';
import { fields, observe } from './fields.ts';
import { isolationScenarios } from './isolation.ts';
import { footprint } from './made.ts';
import { conversationScenarios } from './model/machine.ts';
import { preflight } from './preflight.ts';
import { auth } from './rules.ts';
import { toolLoopScenarios } from './tools/loop.ts';
import { toolRefusalScenarios } from './tools/refusals.ts';
import { toolRequestScenarios } from './tools/requests.ts';
import { unsafeTools } from './tools/safety.ts';
import { transitions } from './transitions.ts';
import { failureScenarios, stallScenarios } from './turns/failures.ts';
import { refusalScenarios } from './turns/refusals.ts';
import { turnLimitMs } from './turns/time-limit.ts';
import type { Elva, ElvaTrial } from './types.ts';

const malformed = { rule: requests.credentialsRequired, outcome: [401] };

function lengthened(t: ElvaTrial): string {
  const key = t.fixture('token');
  return t.session.secrets.derive(key, 'LENGTHENED', `${key}0`);
}

const credentials: Credential<Elva>[] = [
  {
    label: 'a revoked key',
    rule: auth.revokedRefused,
    outcome: [401],
    call: (t) => ({ token: t.fixture('revokedToken') }),
  },
  { ...malformed, label: 'a key with a digit too many', call: (t) => ({ token: lengthened(t) }) },
  { ...malformed, label: 'a bearer header with no key', call: () => ({ headers: { authorization: 'Bearer' } }) },
];

export const elva: Api<Elva> = {
  name: 'elva',
  get contract() {
    return contractOf('elva');
  },
  // The stalls go first, so that the others run while they wait.
  scenarios: [
    ...stallScenarios,
    ...conversationScenarios,
    ...refusalScenarios,
    ...toolLoopScenarios,
    ...toolRequestScenarios,
    ...toolRefusalScenarios,
    ...failureScenarios,
    ...isolationScenarios,
    ...concurrencyScenarios,
    ...extremeScenarios,
  ],
  transitions,
  tokenField: () => 'token',
  preflight,
  control: () => ['getConversation', { path: { conversationId: randomUUID() } }],
  everyAnswer,
  refusals: { invalid: [400], credentials: [401] },
  footprint,
  spends: ({ id }) => (id === 'sendMessage' ? 'modelTurns' : undefined),
  turnTimeoutMs: (target) => turnLimitMs(target) + 15_000,
  unsafe: (_operation, call, _target, listenerUrls) => unsafeTools(call, listenerUrls),
  fields,
  credentials,
  consumes: ['endConversation'],
  observe,
};
