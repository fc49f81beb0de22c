import { UserError } from '@turnwise/files';
import { hasCredentials } from './credentials.ts';
import type { Call, Exchange } from './exchange.ts';
import { outlineOf } from './link.ts';
import { diagnose, quote } from './preflight-diagnosis.ts';
import type { Trial } from './trial.ts';

type Ask = (operation: string, call: Call) => Promise<Exchange>;

const SETTINGS = { url: '--url', headers: '--header' };
const MAX_SPARES = 4;
const LOGIN = /log.?in|sign.?in|auth|sso|session/i;

/**
 * Makes sure that an API which is known by its document is at the URL, and takes a tenant's credential. `candidates`
 * change nothing. Some may be public, so a success proves the credential only if a stranger is refused there.
 */
export async function genericPreflight(
  t: Trial,
  tenant: number,
  candidates: [operation: string, call: Call][],
): Promise<void> {
  const { session } = t;
  const ask: Ask = (operation, call) => t.call(operation, { ...call, tenant, unjudged: true });
  const fail = (message: string): never => {
    throw new UserError(session.secrets.hideText(message));
  };
  const flag = tenant === 0 ? '--header' : '--other-header';
  const identified = hasCredentials(session, tenant);
  const trust = (answers: Exchange[], needsCredential: boolean): void => {
    const controls = answers.map((answer) => ({
      operation: answer.operation.id,
      call: answer.call,
      usual: outlineOf(answer),
    }));
    const spares = candidates
      .filter(([operation]) => !answers.some((answer) => answer.operation.id === operation))
      .slice(0, MAX_SPARES)
      .map(([operation, call]) => ({ operation, call: { ...call, tenant }, spare: true }));
    const field = `The ${tenant === 0 ? '' : "second user's "}credential`;
    session.client.link.trust(field, answers[0] as Exchange, [...controls, ...spares], needsCredential);
  };

  if (candidates.length === 0) {
    const knock = tenant === 0 ? await session.client.knock() : undefined;
    if (knock?.failure?.unsent) fail(diagnose(knock, SETTINGS));
    return;
  }
  const answers: Exchange[] = [];
  for (const [operation, call] of candidates) {
    const answer = await ask(operation, call);
    answers.push(answer);
    if (answer.failure?.unsent) break;
    if (identified && isGood(answer) && isRefusal(await ask(operation, { ...call, credentials: 'none' }), true)) {
      return trust([answer], true);
    }
  }

  const good = answers.filter(isGood);
  const refusals = answers.filter((answer) => isRefusal(answer, good.length > 0));
  const plausible = answers.filter(isPlausible);
  const proof = identified ? await treatedOtherwise([...good, ...plausible, ...refusals], ask) : undefined;
  if (proof) return trust([proof], true);

  const [refusal] = refusals;
  if (refusal) {
    const told = `${refusal.operation.id} answered ${refusal.status}${refusal.mediaType === 'text/html' ? ' with a web page' : quote(refusal)}`;
    const example = `${flag} "Authorization: Bearer $KEY"`;
    if (identified)
      fail(`The credential was refused: ${told}. Give one that is valid at ${t.target.url}, as in ${example}.`);
    const operations = [...session.contract.operations.values()];
    const mostlyClosed =
      refusals.length >= good.length || 2 * operations.filter(({ secured }) => secured).length > operations.length;
    if (tenant > 0) return;
    if (mostlyClosed) fail(`The API asks for a credential: ${told}. Give one, as in ${example}.`);
  }
  if (good.length + plausible.length > 0) return trust((good.length > 0 ? good : plausible).slice(0, 2), false);
  // A read of one thing may rightly find nothing.
  const telling = answers.find(({ status, call }) => status !== 404 || Object.keys(call.path ?? {}).length === 0);
  if (telling) fail(diagnose(telling, SETTINGS));
}

/** An answer that shows the credential to be known, since one that is nobody's is refused in another way. */
async function treatedOtherwise(answers: Exchange[], ask: Ask): Promise<Exchange | undefined> {
  // Few, since a server may hold failed logins against the address that they come from.
  const kinds = new Map(answers.filter(({ status }) => status !== 401).map((answer) => [answer.status, answer]));
  for (const answer of [...kinds.values()].slice(0, 3)) {
    const stranger = await ask(answer.operation.id, { ...answer.call, credentials: 'wrong' });
    if (isRefusal(stranger, false) && stranger.status !== answer.status) return answer;
  }
  return undefined;
}

/** A whole web page, where the document offers JSON or no HTML. */
function isWebPage({ operation, mediaType, text }: Exchange): boolean {
  const types = Object.values(operation.responses).flatMap(({ content = {} }) => Object.keys(content));
  const isExpected = types.includes('text/html') && !types.includes('application/json');
  return mediaType === 'text/html' && /^\s*</.test(text) && !isExpected;
}

const isGood = (answer: Exchange): boolean => answer.ok && !answer.interference && !isWebPage(answer);

/** Where the API is known to be, a login page is its way to refuse. Otherwise the page may stand in front of all. */
function isRefusal(answer: Exchange, apiIsThere: boolean): boolean {
  const { status, headers, text, interference } = answer;
  if (status === 401 || (status === 403 && !interference && !isWebPage(answer))) return true;
  if (!apiIsThere) return false;
  if (status >= 300 && status < 400) return LOGIN.test(headers.location ?? '');
  return status === 403 || (status === 200 && isWebPage(answer) && /type=["']?password/i.test(text));
}

/** The API's own answer, although no success: a fault in one operation is left to be a finding. */
function isPlausible(answer: Exchange): boolean {
  const { status, interference, operation } = answer;
  if (interference || isWebPage(answer)) return false;
  return [400, 409, 422, 500, 501].includes(status) || (status >= 300 && status < 400 && status in operation.responses);
}
