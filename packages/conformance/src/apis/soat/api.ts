import { contractOf } from '../../contract/built-in.ts';
import { alteredToken, unsignedToken } from '../../derived/credentials.ts';
import type { Api, Credential } from '../../engine/api.ts';
import { chatScenarios } from './chats/machine.ts';
import { promptScenarios } from './chats/prompts.ts';
import { completionScenarios } from './chats/requests.ts';
import { concurrencyScenarios } from './concurrency.ts';
import { freshScenario } from './conversations/fresh.ts';
import { conversationScenarios } from './conversations/machine.ts';
import { generationScenarios } from './conversations/prompts.ts';
import { everyAnswer } from './every-answer.ts';
import { extremeScenario } from './extremes.ts';
import { fields, observe } from './fields.ts';
import { footprint } from './made.ts';
import { pagingScenarios } from './paging/scenarios.ts';
import { preflight } from './preflight.ts';
import { projectScenarios } from './projects.ts';
import { auth } from './rules.ts';
import { transitions } from './transitions.ts';
import type { Soat } from './types.ts';

const modelOperations = ['generateConversationMessage', 'createChatCompletion', 'createChatCompletionForChat'];

const forged = {
  rule: auth.forgedRefused,
  outcome: [401],
  appliesTo: ({ id }: { id: string }) => id.startsWith('list'),
};

const credentials: Credential<Soat>[] = [
  {
    label: "a member's JWT",
    rule: auth.jwtAccepted,
    outcome: 'accepted',
    call: (t, { id }) => ({
      token: t.fixture('jwt'),
      body: id === 'createConversation' || id === 'createChat' ? { project_id: t.fixture('projectId') } : undefined,
    }),
  },
  {
    label: 'an expired JWT',
    rule: auth.expiredRefused,
    outcome: [401],
    call: (t) => ({ token: t.fixture('expiredJwt') }),
  },
  {
    label: 'a revoked key',
    rule: auth.revokedRefused,
    outcome: [401],
    call: (t) => ({ token: t.fixture('revokedToken') }),
  },
  { ...forged, label: 'a JWT with a wrong signature', call: (t) => ({ token: alteredToken(t, t.fixture('jwt')) }) },
  { ...forged, label: 'an unsigned JWT', call: (t) => ({ token: unsignedToken(t, t.fixture('jwt')) }) },
];

export const soat: Api<Soat> = {
  name: 'soat',
  get contract() {
    return contractOf('soat');
  },
  scenarios: [
    // A short walk goes first, so that any lag of reads is known before the paging scenarios, which are dear to repeat.
    ...conversationScenarios.map((one) =>
      one.id === 'conversations/status' ? { ...one, alone: 'first' as const } : one,
    ),
    ...pagingScenarios,
    freshScenario,
    ...chatScenarios,
    ...completionScenarios,
    ...projectScenarios,
    ...concurrencyScenarios,
    ...promptScenarios,
    ...generationScenarios,
    extremeScenario,
  ],
  transitions,
  tokenField: () => 'token',
  preflight,
  everyAnswer,
  refusals: { invalid: [400], credentials: [401] },
  sharedLists: ['listConversations', 'listChats'],
  footprint,
  spends: ({ id }) => (modelOperations.includes(id) ? 'modelTurns' : id === 'createChatActor' ? 'actors' : undefined),
  allowances: { actors: 16 },
  fields,
  credentials,
  consumes: ['deleteConversation', 'deleteChat', 'removeConversationMessage'],
  observe,
};
