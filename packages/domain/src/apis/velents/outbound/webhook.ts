import { hashToken } from '../../../directory/credential.ts';
import type { WebhookEvent, WebhookObject } from '../../../generated/velents/types.gen.ts';
import type { Issue } from '../../../http/refusal.ts';
import type { OutboundRequest } from '../../../ports/outbound.ts';
import { isFramingHeader, isHeaderName, isHeaderValue } from '../../../ports/outbound-headers.ts';
import type { Collection, Reader, Writer } from '../../../ports/store.ts';
import { type Sealed, seal, unseal } from '../../../security/seal.ts';
import type { Ports } from '../../../services.ts';
import { newId } from '../records.ts';

// It goes out with every event of every row.
const MAX_LENGTH = 256 * 1024;
const DESCRIBES_BODY = /^content-(type|encoding)$/i;

export type Webhook = WebhookObject & { link: string };

/** A stored webhook, which all conversations of a batch share. */
export interface WebhookRef {
  id: string;
  /** The same for all of a tenant's links to one origin and path. */
  receiver: string;
}

// Any part of a webhook may be a credential.
const webhooks: Collection<{ id: string; sealed: Sealed<Webhook> }> = { name: 'velents/webhooks' };

/** What would keep a webhook from ever being sent. Its caller could not learn that after the 202. */
export function webhookIssues(webhook: WebhookObject = {}): Issue[] {
  const issue = (problem: string, ...field: string[]): Issue => ({ in: 'body', field: ['webhook', ...field], problem });
  if (JSON.stringify(webhook).length > MAX_LENGTH) return [issue(`must be at most ${MAX_LENGTH} characters of JSON`)];
  const { link, headers = {} } = webhook;
  const issues = Object.entries(headers)
    .filter(([name, value]) => !isHeaderName(name) || !isHeaderValue(value))
    .map(([name]) => issue('must be a valid HTTP header, with no line break or control character', 'headers', name));
  const usable = link === undefined || (/^https?:/i.test(link) && URL.canParse(link));
  return usable ? issues : [issue('must be an http or https URL', 'link'), ...issues];
}

/** Without a link there is nothing to keep. */
export async function saveWebhook(
  db: Writer,
  ports: Pick<Ports, 'keys' | 'ids'>,
  tenantId: string,
  { link, body, headers }: WebhookObject = {},
): Promise<WebhookRef | undefined> {
  if (link === undefined) return undefined;
  const id = newId(ports.ids, 'whk');
  await db.put(webhooks, { id, sealed: seal<Webhook>(ports, { link, body, headers }) });
  const { origin, pathname } = new URL(link);
  return { id, receiver: hashToken(`${tenantId} ${origin}${pathname}`) };
}

export async function loadWebhook(db: Reader, ports: Pick<Ports, 'keys'>, { id }: WebhookRef): Promise<Webhook> {
  const stored = await db.get(webhooks, id);
  if (!stored) throw new Error(`The webhook ${id} is not in the store.`);
  return unseal(ports, stored.sealed);
}

export const deleteWebhook = (db: Writer, { id }: WebhookRef): Promise<void> => db.delete(webhooks, id);

/** The POST for one event. A receiver can tell a repeated delivery by its `webhook-id`. */
export function webhookRequest(webhook: Webhook, id: string, event: WebhookEvent): OutboundRequest {
  const given = Object.entries(webhook.headers ?? {}).filter(
    ([name]) => !isFramingHeader(name) && !DESCRIBES_BODY.test(name),
  );
  return {
    url: webhook.link,
    method: 'POST',
    headers: { 'webhook-id': id, ...Object.fromEntries(given), 'content-type': 'application/json' },
    body: JSON.stringify({ ...webhook.body, ...event }),
  };
}
