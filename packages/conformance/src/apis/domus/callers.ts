import type { Call } from '../../engine/exchange.ts';
import type { DomusTrial } from './types.ts';

/** Who asks: a tenant, perhaps with another token, user or family. */
export type Caller = Pick<Call, 'tenant' | 'token' | 'headers'>;

export const owner: Caller = {};

export const inFamily = (id: string | null, as = owner): Caller => ({
  ...as,
  headers: { ...as.headers, 'X-Family-ID': id },
});

export const claimingUser = (id: string | null, as = owner): Caller => ({
  ...as,
  headers: { ...as.headers, 'X-User-ID': id },
});

export function secondTenant(t: DomusTrial): Caller {
  t.tenant(1);
  return { tenant: 1 };
}

export const inSecondFamily = (t: DomusTrial): Caller => inFamily(t.fixture('secondFamilyId'));

export const relative = (t: DomusTrial): Caller =>
  claimingUser(t.fixture('relativeUserId'), { token: t.fixture('relativeToken') });

/** The user in the family whose assistant is the model listener. */
export function overheard(t: DomusTrial): Caller {
  t.listener('model');
  return inFamily(t.fixture('listenerFamilyId'));
}

/** Two tenants may share a user or a family. Then neither is a stranger to the other's user and family. */
export function assertStrangers(t: DomusTrial): void {
  const [first, second] = [t.tenant(0), t.tenant(1)];
  if (first.userId === second.userId || first.familyId === second.familyId) {
    t.skip('Set apis.domus.tenants[1] to another user in another family.');
  }
}
