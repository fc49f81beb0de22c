import type { Pack } from '../../packs/authoring.ts';
import { abilities, type Context, rule, support } from './context.ts';

type Credentials = NonNullable<Pack<'velents'>['credentials']>;

export const supportBearer = '#/components/securitySchemes/supportBearerAuth';
const each = { pointer: supportBearer, perOperation: true };
const guard = { ...each, harm: 'access' } as const;

export const ownKindOnly = rule({
  ...guard,
  id: 'auth/own-kind-only',
  promise: 'Agent tokens and support tokens each open only their own operations.',
  pointer: '#/components/securitySchemes',
});
const revoked = rule({ ...guard, id: 'auth/revoked-token-refused', promise: 'A revoked token is refused.' });
const required = rule({
  ...guard,
  id: 'auth/ability-required',
  promise: "A token without the operation's ability gets 403.",
});
const enough = rule({ ...each, id: 'auth/ability-enough', promise: 'An operation needs no ability but its own.' });

export const tokenWithout = (t: Context, ability: (typeof abilities)[keyof typeof abilities]): string =>
  t.need(t.tenant().tokensWithout?.[ability], `tenants[0].tokensWithout.${ability}`);

const bearing = (label: string, field: 'agentToken' | 'supportToken' | 'revokedToken') => ({
  label,
  request: (t: Context) => ({ token: t.fixture(field) }),
});

/** A token of the other kind is either unknown there or without the ability. */
const otherKind = { rule: ownKindOnly, outcome: [401, 403] };
const agents = ['getAgent', 'getAgentValues', 'getBatchTemplate', 'createBatch', 'dispatch'] as const;

export const credentials: Credentials = [
  { ...bearing('an agent token', 'agentToken'), ...otherKind, operations: support },
  { ...bearing('a support token', 'supportToken'), ...otherKind, operations: [...agents] },
  { ...bearing('a revoked token', 'revokedToken'), rule: revoked, outcome: [401], operations: support },
  ...support.flatMap((needs): Credentials => {
    const label = `a token without ${abilities[needs]}`;
    const request = (t: Context) => ({ token: tokenWithout(t, abilities[needs]) });
    return [
      { label, request, rule: required, outcome: [403], operations: [needs] },
      { label, request, rule: enough, outcome: 'accepted', operations: support.filter((other) => other !== needs) },
    ];
  }),
];
