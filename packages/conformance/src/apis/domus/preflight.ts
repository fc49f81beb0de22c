import { randomUUID } from 'node:crypto';
import { isObject, type PreflightContext, type RuleResponse, stringsIn, valueAt } from '../../packs/authoring.ts';
import { asUser, type Caller, inFamily } from './callers.ts';
import { hasErrorCode } from './envelope.ts';
import { call, listing, timezone } from './requests.ts';

type Preflight = PreflightContext<'domus'>;

/** The config fields that make up one caller: a token, a user and a family. */
const identities = [
  ['token', 'userId', 'familyId'],
  ['token', 'userId', 'secondFamilyId'],
  ['token', 'userId', 'listenerFamilyId'],
  ['relativeToken', 'relativeUserId', 'familyId'],
] as const;

const uuid = /^[0-9a-f]{8}(-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;

/** It only reads, so that get-or-create can still find the user without a recent conversation. */
export async function preflight(t: Preflight, tenant: number): Promise<void> {
  const [given, first, { misconfigured }] = [t.tenant(tenant), t.tenant(), t];
  const { userId, familyId, secondFamilyId, relativeUserId } = given;
  const isFirst = tenant === 1 && userId === first.userId && familyId === first.familyId;
  if (isFirst) misconfigured('userId', "is the first tenant's too. The isolation rules need another user.");
  if (secondFamilyId === familyId)
    misconfigured('secondFamilyId', 'is the same as familyId. Give another family, or remove it.');
  if (relativeUserId === userId)
    misconfigured('relativeUserId', 'is the same as userId. Give another member, or remove it.');
  for (const identity of identities) if (identity.every((field) => given[field])) await verify(t, tenant, identity);
}

async function verify(t: Preflight, tenant: number, identity: (typeof identities)[number]): Promise<void> {
  const [tokenField, userField, familyField] = identity;
  const [token = '', user = '', family = ''] = identity.map((field) => t.tenant(tenant)[field]);
  const as = inFamily(family, asUser(user, { tenant, token }));
  const told = (refusal: RuleResponse): string => `${refusal.operation} answered ${refusal.summary}${t.quote(refusal)}`;
  const wrongUser = (refusal: RuleResponse): never =>
    t.misconfigured(userField, `is not the user that ${tokenField} names: ${told(refusal)}. Correct it.`);

  /** Any status may carry any error, so the refusal is compared with those of a bad token and of a bad family. */
  async function explain(answers: RuleResponse[]): Promise<void> {
    const [refusal] = answers;
    if (!refusal || !answers.every(isRefusal)) return;
    const refused = (field: string, remedy: string) =>
      t.misconfigured(field, `was refused: ${told(refusal)}. ${remedy}`);
    const isAlike = async (other: Caller) => gist(await call(t, listing(other), { unjudged: true })) === gist(refusal);
    if (await isAlike({ ...as, token: t.run.forge(token, 'altered') })) {
      if (refusal.status === 404) return;
      const remedy = `Give one that is valid at ${t.config.url}, with its own ${userField} and ${familyField}.`;
      refused(familyField === 'familyId' ? tokenField : familyField, remedy);
    }
    if (namesAnotherUser(token, user)) wrongUser(refusal);
    if (!(await isAlike(inFamily(randomUUID(), as))) && uuid.test(family)) return;
    const remedy = `Give a family that ${userField} belongs to, and check that ${userField} is the user of ${tokenField}.`;
    refused(familyField, remedy);
  }

  await t.verifyCredential(tokenField, [listing(as, { limit: 1 }), ['getOrCreateVoiceConversationID', as]], explain);
  if (t.limits.readOnly || !namesAnotherUser(token, user)) return;
  // A gateway may replace the header, and then only a body shows that the user is the wrong one.
  const body = { user_id: user, family_id: family, timezone };
  const context = await t.api.buildVoiceAgentContext({ ...as, body, unjudged: true }).response();
  if (isRefusal(context)) wrongUser(context);
}

function isRefusal({ status, body }: RuleResponse): boolean {
  const hasResult = isObject(valueAt(body, ['data'])) && status < 300;
  return status < 500 && status !== 429 && hasErrorCode(body) && !hasResult;
}

/** What tells one refusal from another, without the ids that it may quote. */
const gist = ({ status, body }: RuleResponse): string =>
  [status, valueAt(body, ['code']), String(valueAt(body, ['message'])).replace(/\S*\d\S*/g, '')].join(' ');

/** Whether a JWT has a user's id among its claims, and it is not this one. */
function namesAnotherUser(token: string, user: string): boolean {
  try {
    const claims = [...stringsIn(JSON.parse(Buffer.from(token.split('.')[1] ?? '', 'base64url').toString()))];
    const hasUser = claims.some(([text, path]) => uuid.test(text) && /^(sub|uid|user_?id)$/i.test(path.at(-1) ?? ''));
    return hasUser && claims.every(([text]) => text.toLowerCase() !== user.toLowerCase());
  } catch {
    return false;
  }
}
