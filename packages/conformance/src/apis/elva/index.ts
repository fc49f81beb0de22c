import { randomUUID } from 'node:crypto';
import { definePack, type RuleRequest, valueAt } from '../../packs/authoring.ts';
import { answerRules } from './answers.ts';
import { concurrency } from './concurrency.ts';
import { type Context, created, rule } from './conversation.ts';
import { extremes } from './extremes.ts';
import { failures } from './failures.ts';
import { fields, observe } from './fields.ts';
import { endedRefuses, ends, readBack, retained } from './lifecycle.ts';
import { emptyUsername, manual } from './manual.ts';
import { replaced, updatedAt } from './metadata.ts';
import { preflight } from './preflight.ts';
import { needAgent, refusals } from './refusals.ts';
import { unsafeTools } from './safety.ts';
import { conversations } from './sequence.ts';
import { toolRequests } from './tool-requests.ts';
import { toolLoops } from './tool-turn.ts';
import { httpsOnly, secretsSearch } from './tools.ts';
import { stored, turnTimeoutMs } from './turns.ts';

const revokedRefused = rule({
  id: 'elva/auth/revoked-key-refused',
  promise: 'A revoked key is 401.',
  pointer: '#/components/securitySchemes/companyApiKey',
  harm: 'access',
  perOperation: true,
});
const revoked = (t: Context) => ({ token: t.fixture('revokedToken') });
const lengthened = (t: Context, key = t.fixture('token')) => ({ token: t.run.secret(key, 'LENGTHENED', `${key}0`) });
const empty = () => ({ headers: { authorization: 'Bearer' } });

const tools = [...toolLoops, ...toolRequests, httpsOnly];
const edges = [...extremes, updatedAt, emptyUsername];
const unsafe = (request: RuleRequest, run: { listenerUrls: string[] }) => unsafeTools(request, run.listenerUrls);
const subject = 'conversation';
const writes = { sendMessage: stored, addManualMessage: manual, updateConversationMetadata: replaced };

export default definePack<'elva'>({
  name: 'elva',
  // An answer is searched for secrets before another rule can end its check. Others run while the failures stall.
  rules: [secretsSearch, failures, conversations, refusals, tools, concurrency, edges, answerRules].flat(),
  transitions: [
    { subject, from: 'none', by: 'createConversation', to: 'active', rule: created },
    { subject, from: 'active', by: 'getConversation', rule: readBack },
    ...Object.entries(writes).map(([by, rule]) => ({ subject, from: 'active', by, rule })),
    { subject, from: 'active', by: 'endConversation', to: 'ended', rule: ends },
    { subject, from: 'ended', by: 'getConversation', rule: retained },
    { subject, from: 'ended', by: 'endConversation', rule: ends },
    { subject, from: 'ended', by: Object.keys(writes), refused: true, rule: endedRefuses },
    { subject, from: 'agentless', by: 'sendMessage', refused: true, rule: needAgent },
  ],
  operations: {
    createConversation: {
      unsafe,
      creates: subject,
      made: ({ body }) => [{ kind: subject, id: valueAt(body, ['conversationId']) }],
    },
    getConversation: { observe, unsafe },
    sendMessage: { observe, spends: ['modelTurns'], unsafe },
    addManualMessage: { observe, unsafe },
    updateConversationMetadata: { observe, unsafe },
    endConversation: { observe, unsafe, consumes: true },
  },
  kinds: {
    conversation: {
      undo: (conversationId) => ({ operation: 'endConversation', path: { conversationId } }),
      stays: 'Elva keeps ended conversations, and no operation deletes one.',
    },
  },
  credentials: [
    { label: 'a revoked key', rule: revokedRefused, outcome: [401], request: revoked },
    { label: 'a key with a digit too many', rule: 'auth/required', outcome: [401], request: (t) => lengthened(t) },
    { label: 'a bearer header with no key', rule: 'auth/required', outcome: [401], request: empty },
  ],
  refusals: { invalid: [400], credentials: [401] },
  control: () => ['getConversation', { path: { conversationId: randomUUID() } }],
  fields,
  preflight,
  turnTimeoutMs,
});
