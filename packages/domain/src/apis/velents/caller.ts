import { findCredential } from '../../directory/credential.ts';
import type { Operations } from '../../generated/velents/operations.ts';
import { bearerToken, type Handlers, type RequestContext } from '../../http/handler.ts';
import { Refusal } from '../../http/refusal.ts';
import type { Reader } from '../../ports/store.ts';
import type { Services } from '../../services.ts';
import { abilityFor } from './abilities.ts';
import { isAgentRoute } from './protocol.ts';
import { spendAllowance } from './rate-limit.ts';
import { type Agent, agents, type Credential, credentials, type Tenant, tenants } from './records.ts';

export type Caller = Credential;
export type Handler<Id extends keyof Operations> = Handlers<Operations, Caller, Services>[Id];

const unauthorized = (message: string) => new Refusal(401, message, { headers: { 'www-authenticate': 'Bearer' } });

export async function authenticate(context: RequestContext & Services): Promise<Caller> {
  const forAgents = isAgentRoute(context.route);
  const kind = forAgents ? 'an agent token' : 'a support token';
  const token = bearerToken(context);
  if (!token) throw unauthorized(`Send ${kind}, as "Authorization: Bearer TOKEN".`);
  const caller = await context.store.read((db) => findCredential(db, credentials, token));
  if (!caller) throw unauthorized('The token is unknown or revoked.');
  if (forAgents !== (caller.agentId !== undefined)) throw unauthorized(`This operation takes ${kind}.`);

  await spendAllowance(context, caller.id);
  const ability = abilityFor(context.route);
  if (ability && !caller.abilities?.includes(ability)) {
    throw new Refusal(403, `This operation needs a token with the ability ${ability}.`);
  }
  return caller;
}

export async function agentOf(db: Reader, { agentId }: Caller): Promise<Agent> {
  const agent = agentId === undefined ? undefined : await db.get(agents, agentId);
  if (!agent) throw unauthorized("The token's agent no longer exists.");
  return agent;
}

export async function tenantOf(db: Reader, { tenantId }: Caller): Promise<Tenant> {
  const tenant = await db.get(tenants, tenantId);
  if (!tenant) throw unauthorized("The token's tenant no longer exists.");
  return tenant;
}
