import { TurnwiseError } from '../../../errors/turnwise-error.ts';
import { readLimited } from '../../../read-limited.ts';
import { parseWebhook, type Webhook } from './parse-webhook.ts';
import { WebhookError } from './webhook-error.ts';

const MAX_MEGABYTES = 10;

/** The options of `readWebhook`. The `webhook` object that you sent to Velents will do as it is. */
export interface WebhookOptions {
  /** The `webhook.headers` that you sent, with a secret in one of them. A request must have them all. */
  headers: Record<string, string | undefined>;
}

/**
 * Checks that a request has your secret, and then reads its event. Velents signs nothing, so a header that only it and
 * you know stands in for a signature. Throws `WebhookError`, whose `status` is the one to answer with.
 */
export async function readWebhook(request: Request, options: WebhookOptions): Promise<Webhook> {
  const expected = readExpected(options?.headers);
  if (typeof request?.headers?.get !== 'function') {
    throw new TurnwiseError('readWebhook takes a web Request. In Node or Express, serve it through toNodeListener.');
  }
  const absent = expected.find(([name]) => !request.headers.has(name));
  if (absent) {
    const message = `The webhook has no ${absent[0]} header. Send it in webhook.headers, and let any proxy pass it on.`;
    throw new WebhookError(401, message);
  }
  const [wrong] = expected.filter(([name, secret]) => !isSame(request.headers.get(name) ?? '', secret));
  if (wrong) throw new WebhookError(401, `The webhook's ${wrong[0]} header does not hold the expected value.`);
  if (request.method !== 'POST') throw new WebhookError(405, `A webhook is a POST, and this is a ${request.method}.`);
  if (request.bodyUsed) {
    throw new TurnwiseError('The body of the request has been read already. Call readWebhook first, or pass a clone.');
  }
  const text = await readLimited(request, MAX_MEGABYTES * 2 ** 20);
  if (text === undefined) throw new WebhookError(413, `The webhook is larger than ${MAX_MEGABYTES} MB.`);
  return parseWebhook(text);
}

/** A secret from a variable that is not set must not let everybody in. */
function readExpected(headers: WebhookOptions['headers'] | undefined): [name: string, secret: string][] {
  const entries = Object.entries(headers ?? {});
  if (entries.length === 0) {
    throw new TurnwiseError('readWebhook needs the secret that you sent: readWebhook(request, { headers: { … } }).');
  }
  return entries.map(([name, value]) => {
    if (typeof value === 'string' && value.trim()) return [name, value.trim()];
    throw new TurnwiseError(`The secret for the ${name} header is missing. Is its variable set?`);
  });
}

/** Takes a time that depends on the length of `given` alone, and not on how much of the secret it has right. */
function isSame(given: string, secret: string): boolean {
  let difference = given.length ^ secret.length;
  for (let index = 0; index < given.length; index++) {
    difference |= given.charCodeAt(index) ^ secret.charCodeAt(index % secret.length);
  }
  return difference === 0;
}
