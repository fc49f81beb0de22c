import { findCredential } from '../../directory/credential.ts';
import type { Operations } from '../../generated/elva/operations.ts';
import { bearerToken, type Handlers, type RequestContext } from '../../http/handler.ts';
import { Refusal } from '../../http/refusal.ts';
import type { Services } from '../../services.ts';
import { credentials, KEY_FORMAT } from './records.ts';

export interface Caller {
  companyId: string;
}

export type Handler<Id extends keyof Operations> = Handlers<Operations, Caller, Services>[Id];

const unauthorized = (message: string) => new Refusal(401, message, { headers: { 'www-authenticate': 'Bearer' } });

export async function authenticate(context: RequestContext & Services): Promise<Caller> {
  const token = bearerToken(context);
  if (!token) throw unauthorized('Send a company key, as "Authorization: Bearer KEY".');
  if (!KEY_FORMAT.test(token)) throw unauthorized('The key is malformed. It must be be_ and 64 hexadecimal digits.');
  const key = await context.store.read((db) => findCredential(db, credentials, token));
  if (!key) throw unauthorized('The key is unknown or revoked.');
  return { companyId: key.tenantId };
}
