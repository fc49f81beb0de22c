import { valueAt } from '../../contract/json.ts';
import { alteredToken, unsignedToken } from '../../derived/credentials.ts';
import type { Api, Credential } from '../../engine/api.ts';
import type { Exchange, Made } from '../../engine/exchange.ts';
import { chatScenarios } from './chats/machine.ts';
import { promptScenarios } from './chats/prompts.ts';
import { completionScenarios } from './chats/requests.ts';
import { concurrencyScenarios } from './concurrency.ts';
import type { SoatConfig } from './config.ts';
import { conversationScenarios } from './conversations/machine.ts';
import { generationScenarios } from './conversations/prompts.ts';
import { extremeScenario } from './extremes.ts';
import { fields, observe } from './fields.ts';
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

function made({ operation, call, body }: Exchange, { tenants }: SoatConfig): Made[] {
  const id = valueAt(body, [operation.id === 'addConversationMessage' ? 'document_id' : 'id']) as string;
  // The key of the project that it landed in can delete it, whichever credential made it.
  const owner = tenants.findIndex(({ projectId }) => projectId && projectId === valueAt(body, ['project_id']));
  const as =
    owner >= 0
      ? { tenant: owner }
      : { tenant: call.tenant, token: call.about === 'credentials' ? undefined : call.token };
  switch (operation.id) {
    case 'createConversation':
      return [
        {
          kind: 'conversation',
          id,
          undo: { operation: 'deleteConversation', call: { ...as, path: { conversation_id: id } } },
        },
      ];
    case 'createChat':
      return [{ kind: 'chat', id, undo: { operation: 'deleteChat', call: { ...as, path: { chat_id: id } } } }];
    case 'createChatActor':
      return [{ kind: 'actor', id, stays: 'These documents have no operation that deletes an actor.' }];
    case 'addConversationMessage':
      return [{ kind: 'message', id }];
    default:
      return [];
  }
}

export const soat: Api<Soat> = {
  name: 'soat',
  scenarios: [
    ...pagingScenarios,
    ...conversationScenarios,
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
  refusals: { invalid: [400], credentials: [401] },
  sharedLists: ['listConversations', 'listChats'],
  made,
  spends: ({ id }) => (modelOperations.includes(id) ? 'modelTurns' : id === 'createChatActor' ? 'actors' : undefined),
  allowances: { actors: 16 },
  fields,
  credentials,
  consumes: ['deleteConversation', 'deleteChat', 'removeConversationMessage'],
  observe,
};
