import { findCredential } from '../../directory/credential.ts';
import type { Operations } from '../../generated/soat/operations.ts';
import { bearerToken, type Handlers, type RequestContext } from '../../http/handler.ts';
import { Refusal } from '../../http/refusal.ts';
import { verifyJwt } from '../../security/jwt.ts';
import type { Services } from '../../services.ts';
import { credentials, users } from './records.ts';

/** A project key, which has one project, or a signed-in user. */
export interface Caller {
  kind: 'key' | 'user';
  projectIds: string[];
}

export type Handler<Id extends keyof Operations> = Handlers<Operations, Caller, Services>[Id];

const unauthorized = (message: string) => new Refusal(401, message, { headers: { 'www-authenticate': 'Bearer' } });

export async function authenticate(context: RequestContext & Services): Promise<Caller> {
  const { store } = context;
  const token = bearerToken(context);
  if (!token) throw unauthorized('Send a project key or a JWT, as "Authorization: Bearer TOKEN".');

  if (token.startsWith('sk_')) {
    const key = await store.read((db) => findCredential(db, credentials, token));
    if (!key) throw unauthorized('The project key is unknown or revoked.');
    return { kind: 'key', projectIds: [key.tenantId] };
  }
  const userId = await verifyJwt(context, token, 'soat');
  const user = userId === undefined ? undefined : await store.read((db) => db.get(users, userId));
  if (!user) throw unauthorized('The token is neither a project key nor a valid JWT, or it has expired.');
  return { kind: 'user', projectIds: user.projectIds };
}

export function requireProject(caller: Caller, projectId: string): string {
  if (!caller.projectIds.includes(projectId)) throw new Refusal(403, 'You have no access to this project.');
  return projectId;
}

/** The projects that a list covers: the one named, or all of the caller's. */
export const listedProjects = (caller: Caller, named: string | undefined): string[] =>
  named === undefined ? caller.projectIds : [requireProject(caller, named)];

export const notFound = (what: string): Refusal => new Refusal(404, `${what} not found.`);
