import { randomUUID } from 'node:crypto';
import type { RuleRequest } from '../../packs/authoring.ts';
import type { Context } from './rule.ts';

/** Who asks, and what is unusual about the request. */
export type Caller = Pick<RuleRequest, 'tenant' | 'token' | 'headers' | 'about' | 'invalid' | 'unjudged'>;

export const owner: Caller = {};
export const joined = (a: Caller, b: Caller): Caller => ({ ...a, ...b, headers: { ...a.headers, ...b.headers } });
export const inFamily = (id: string | null, as = owner) => joined(as, { headers: { 'X-Family-ID': id } });
export const asUser = (id: string | null, as = owner) => joined(as, { headers: { 'X-User-ID': id } });

// Each of these skips the check if the config lacks what it takes.
export const secondTenant = (t: Context): Caller => t.tenant(1) && { tenant: 1 };
export const secondFamily = (t: Context) => inFamily(t.fixture('secondFamilyId'));
export const relative = (t: Context) => asUser(t.fixture('relativeUserId'), { token: t.fixture('relativeToken') });
/** The user in the family whose assistant is the model listener. */
export const overheard = (t: Context) => t.listener('model') && inFamily(t.fixture('listenerFamilyId'));

/** Two tenants may share a user or a family. Then neither is a stranger to the other's user and family. */
export function areStrangers(t: Context): boolean {
  const [first, second] = [t.tenant(), t.config.tenants[1]];
  return second !== undefined && second.userId !== first.userId && second.familyId !== first.familyId;
}

/** The user in a family that they do not belong to: a real one, if the config has one. */
export const strangeFamily = (t: Context) => inFamily(areStrangers(t) ? t.fixture('familyId', 1) : randomUUID());
