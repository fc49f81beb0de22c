import type { Operations } from '../../generated/domus/operations.ts';
import { bearerToken, type Handlers, type RequestContext } from '../../http/handler.ts';
import { Refusal } from '../../http/refusal.ts';
import type { Reader } from '../../ports/store.ts';
import { signJwt, verifyJwt } from '../../security/jwt.ts';
import type { Keys } from '../../security/keys.ts';
import type { Services } from '../../services.ts';
import { canonical, type Member, members, type Owner, ownerKey } from './records.ts';

export type Handler<Id extends keyof Operations> = Handlers<Operations, Owner, Services>[Id];

const AUDIENCE = 'domus';

const unauthorized = (message: string) => new Refusal(401, message, { headers: { 'www-authenticate': 'Bearer' } });

/** A user's access token, for all their families. `expiresAt` is in milliseconds. */
export const accessToken = (keys: Keys, userId: string, expiresAt: number): string =>
  signJwt(keys, { aud: AUDIENCE, sub: canonical(userId), exp: Math.floor(expiresAt / 1000) });

export async function authenticate(context: RequestContext & Services): Promise<Owner> {
  const { store, header } = context;
  const token = bearerToken(context);
  if (!token) throw unauthorized('Send an access token, as "Authorization: Bearer TOKEN".');
  const userId = await verifyJwt(context, token, AUDIENCE);
  if (userId === undefined) throw unauthorized('The access token is not valid, or it has expired.');

  const namedUser = header('x-user-id');
  if (!namedUser) throw unauthorized('Send the id of the token\'s user in the header "X-User-ID".');
  if (canonical(namedUser) !== userId) throw new Refusal(403, 'The header "X-User-ID" is not the token\'s user.');
  const namedFamily = header('x-family-id');
  if (!namedFamily) throw unauthorized('Send the id of one of your families in the header "X-Family-ID".');

  const caller = { familyId: canonical(namedFamily), userId };
  await store.read((db) => requireMember(db, caller, 'You do not belong to the family that "X-Family-ID" names.'));
  return caller;
}

/** An unknown family gets the same refusal as somebody else's. */
export async function requireMember(db: Reader, owner: Owner, refusal: string): Promise<Member> {
  const member = await db.get(members, ownerKey(owner));
  if (!member) throw new Refusal(403, refusal);
  return member;
}
