import { randomUUID } from 'node:crypto';
import { isObject, parseJson, stringsIn, valueAt } from '../../contract/json.ts';
import { alteredToken } from '../../derived/credentials.ts';
import type { Exchange } from '../../engine/exchange.ts';
import { misconfigured, quote, verifyCredential } from '../../engine/preflight.ts';
import { type Caller, claimingUser, inFamily } from './callers.ts';
import { describeRefusal, hasErrorCode } from './envelope.ts';
import { amended, choosingConversation, listing, timezone } from './requests.ts';
import type { DomusTrial, Request } from './types.ts';

type Field = Exclude<keyof ReturnType<DomusTrial['tenant']>, `${string}From`>;

/** The config fields that make up one caller. */
type Identity = [token: Field, user: Field, family: Field];

const identities: Identity[] = [
  ['token', 'userId', 'familyId'],
  ['token', 'userId', 'secondFamilyId'],
  ['token', 'userId', 'listenerFamilyId'],
  ['relativeToken', 'relativeUserId', 'familyId'],
];

const uuid = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** It only reads, so that get-or-create can still find the user without a recent conversation. */
export async function preflight(t: DomusTrial, tenant: number): Promise<void> {
  const given = t.tenant(tenant);
  const first = t.tenant();
  if (tenant === 1 && given.userId === first.userId && given.familyId === first.familyId) {
    misconfigured(t, 1, 'userId', "is the first tenant's too. The isolation rules need another user.");
  }
  if (given.secondFamilyId === given.familyId) {
    misconfigured(t, tenant, 'secondFamilyId', 'is the same as familyId. Give another family, or remove it.');
  }
  if (given.relativeUserId === given.userId) {
    misconfigured(t, tenant, 'relativeUserId', 'is the same as userId. Give another member, or remove it.');
  }
  for (const identity of identities) {
    if (identity.every((field) => given[field])) await verify(t, tenant, identity);
  }
}

async function verify(t: DomusTrial, tenant: number, identity: Identity): Promise<void> {
  const [tokenField, userField, familyField] = identity;
  const [token = '', user = '', family = ''] = identity.map((field) => t.tenant(tenant)[field]);
  const as = inFamily(family, claimingUser(user, { tenant, token }));
  const look = (request: Request): Promise<Exchange> => t.call(...amended(request, { unjudged: true }));
  const wrongUser = (refusal: Exchange): never =>
    misconfigured(t, tenant, userField, `is not the user that ${tokenField} names: ${told(refusal)}. Correct it.`);

  /** Any status may carry any error, so the refusal is compared with those of a bad token and of a bad family. */
  async function explain(answers: Exchange[]): Promise<void> {
    const [refusal] = answers;
    if (!refusal || !answers.every(isRefusal)) return;
    const isAlike = async (other: Caller): Promise<boolean> => gist(await look(listing(other))) === gist(refusal);
    const likeBadToken = await isAlike({ ...as, token: alteredToken(t, token) });
    if (likeBadToken && refusal.status === 404) return;
    if (likeBadToken) {
      const remedy = `Give one that is valid at ${t.target.url}, with its own ${userField} and ${familyField}.`;
      const isNew = familyField === 'familyId';
      misconfigured(t, tenant, isNew ? tokenField : familyField, `was refused: ${told(refusal)}. ${remedy}`);
    }
    if (namesAnotherUser(token, user)) wrongUser(refusal);
    if (!(await isAlike(inFamily(randomUUID(), as))) && uuid.test(family)) return;
    const remedy = `Give a family that ${userField} belongs to, and check that ${userField} is the user of ${tokenField}.`;
    misconfigured(t, tenant, familyField, `was refused: ${told(refusal)}. ${remedy}`);
  }

  await verifyCredential(t, tenant, tokenField, [listing(as, { limit: 1 }), choosingConversation(as)], explain);
  if (t.readOnly || !namesAnotherUser(token, user)) return;
  // A gateway may replace the header, and then only a body shows that the user is the wrong one.
  const context = await look([
    'buildVoiceAgentContext',
    { ...as, body: { user_id: user, family_id: family, timezone } },
  ]);
  if (isRefusal(context)) wrongUser(context);
}

function isRefusal({ status, body }: Exchange): boolean {
  const hasResult = isObject(valueAt(body, ['data'])) && status < 300;
  return status < 500 && status !== 429 && hasErrorCode(body) && !hasResult;
}

const told = (refusal: Exchange): string =>
  `${refusal.operation.id} answered ${describeRefusal(refusal) ?? refusal.status}${quote(refusal)}`;

/** What tells one refusal from another, without the ids that it may quote. */
const gist = ({ status, body }: Exchange): string =>
  [status, valueAt(body, ['code']), String(valueAt(body, ['message'])).replace(/\S*\d\S*/g, '')].join(' ');

/** Whether a JWT has a user's id among its claims, and it is not this one. */
function namesAnotherUser(token: string, user: string): boolean {
  const claims = [...stringsIn(parseJson(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString()))];
  const users = claims.filter(([text, path]) => uuid.test(text) && /^(sub|uid|user_?id)$/i.test(path.at(-1) ?? ''));
  return users.length > 0 && claims.every(([text]) => text.toLowerCase() !== user.toLowerCase());
}
