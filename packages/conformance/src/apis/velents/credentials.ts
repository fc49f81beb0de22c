import type { Ability } from '../../config/apis/velents.ts';
import type { Credential } from '../../engine/api.ts';
import { abilities, isSupport } from './operations.ts';
import { auth } from './rules.ts';
import type { Velents, VelentsTrial } from './types.ts';

export function tokenWithout(t: VelentsTrial, ability: Ability): string {
  return t.need(t.tenant().tokensWithout?.[ability], `tenants[0].tokensWithout.${ability}`);
}

const byAbility = Object.entries(abilities).flatMap(([needs, ability]): Credential<Velents>[] => {
  const lacking = {
    label: `a token without ${ability}`,
    call: (t: VelentsTrial) => ({ token: tokenWithout(t, ability) }),
  };
  return [
    { ...lacking, rule: auth.abilityRequired, outcome: [403], appliesTo: ({ id }) => id === needs },
    {
      ...lacking,
      rule: auth.abilityEnough,
      outcome: 'accepted',
      appliesTo: (operation) => isSupport(operation) && operation.id !== needs,
    },
  ];
});

/** A token of the other kind is either unknown there or without the ability. */
const otherKind = { rule: auth.ownKindOnly, outcome: [401, 403] };

export const credentials: Credential<Velents>[] = [
  { ...otherKind, label: 'an agent token', appliesTo: isSupport, call: (t) => ({ token: t.fixture('agentToken') }) },
  {
    ...otherKind,
    label: 'a support token',
    appliesTo: (operation) => !isSupport(operation),
    call: (t) => ({ token: t.fixture('supportToken') }),
  },
  {
    label: 'a revoked token',
    rule: auth.revokedRefused,
    outcome: [401],
    appliesTo: isSupport,
    call: (t) => ({ token: t.fixture('revokedToken') }),
  },
  ...byAbility,
];
