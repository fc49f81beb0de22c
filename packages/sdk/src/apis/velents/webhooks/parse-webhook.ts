import { isRecord, tryJson } from '../../../core/json.ts';
import { describeFieldErrors } from '../../../errors/field-errors.ts';
import { oneLine } from '../../../errors/server-words.ts';
import type * as Types from '../../../generated/velents/public-types.ts';
import { zWebhookEnded, zWebhookMessage, zWebhookStarted, zWebhookUpdate } from '../../../generated/velents/zod.gen.ts';
import { findFieldErrors } from '../../../validation/find-field-errors.ts';
import { WebhookError } from './webhook-error.ts';

type Values = Record<string, unknown>;

type Parsed<Payload extends Types.WebhookEvent> = {
  /** A copy of `event.type`, at the top level so that testing it narrows `result`. */
  type: Payload['event']['type'];
  event: Payload['event'];
  agent: Types.WebhookAgent;
  conversation: Omit<Types.WebhookConversation, 'values'> & { values: Values };
  result: Omit<Payload['result'], 'extraction'> & { extraction: Values };
  /** Every other key of the payload: those of the `webhook.body` that you sent. */
  custom: Values;
};

/** One of the four events of an outbound conversation. */
export type Webhook =
  | Parsed<Types.WebhookStarted>
  | Parsed<Types.WebhookMessage>
  | Parsed<Types.WebhookUpdate>
  | Parsed<Types.WebhookEnded>;

const SCHEMAS = {
  onStarted: zWebhookStarted,
  onMessage: zWebhookMessage,
  onUpdate: zWebhookUpdate,
  onEnded: zWebhookEnded,
};

/**
 * Reads the body of a webhook request, given as text, bytes or parsed JSON. Throws `WebhookError` if it is none of
 * the four events. It checks no secret: `readWebhook` does both.
 */
export function parseWebhook(body: unknown): Webhook {
  const payload = readPayload(body);
  const { event, agent, conversation, result, ...custom } = payload;
  const webhook = {
    event,
    agent,
    conversation: withMap(conversation, 'values'),
    result: withMap(result, 'extraction'),
  };
  const type = isRecord(event) ? event.type : undefined;
  const schema = Object.entries(SCHEMAS).find(([name]) => name === type)?.[1];

  const unknownType = `expected one of ${Object.keys(SCHEMAS).join(', ')}, received ${JSON.stringify(type) ?? 'none'}`;
  const fieldErrors = schema ? (findFieldErrors(schema, webhook) ?? {}) : { 'event.type': [unknownType] };
  // Velents shows this time by example only, and writes its other times with no zone.
  if (typeof (result as Types.WebhookMessage['result'] | null)?.message?.timestamp === 'string') {
    delete fieldErrors['result.message.timestamp'];
  }
  if (Object.keys(fieldErrors).length === 0) return { type, ...webhook, custom } as Webhook;

  const replaced = Object.keys(webhook).find((key) => key in payload && !isRecord(payload[key]));
  const hint = replaced ? `. If your webhook.body has a key named "${replaced}", rename it.` : '';
  const message = `The webhook is not a Velents event: ${oneLine(describeFieldErrors(fieldErrors))}${hint}`;
  throw new WebhookError(400, message, { fieldErrors, body: payload });
}

function readPayload(body: unknown): Values {
  const isBytes = ArrayBuffer.isView(body) || body instanceof ArrayBuffer;
  const given = isBytes ? new TextDecoder().decode(body as Uint8Array) : body;
  const payload = typeof given === 'string' ? tryJson(given.replace(/^\uFEFF/, '')) : given;
  const refuse = (message: string) => new WebhookError(400, message, { body: payload ?? given });

  if (payload === undefined) {
    const cause = typeof given === 'string' && given.trim() ? 'It is cut short, or in another format' : 'It is empty';
    throw refuse(`The webhook has no JSON body. ${cause}. Pass the body of the request, read in full.`);
  }
  if (!isRecord(payload)) {
    const kind = payload === null ? 'null' : Array.isArray(payload) ? 'array' : typeof payload;
    throw refuse(`The webhook is not a Velents event: expected object, received ${kind}`);
  }
  // Neither goes into the error, since a request holds the secret.
  if (typeof payload.then === 'function')
    throw new WebhookError(400, 'parseWebhook was given a promise. Await it first.');
  if (typeof payload.arrayBuffer === 'function' || typeof payload.pipe === 'function') {
    throw new WebhookError(400, 'parseWebhook takes a body, and not the request. Pass a web Request to readWebhook.');
  }
  return payload;
}

/** Velents writes a map as a list when it has no keys, or only 0, 1 and so on. One that was never sent may be null. */
function withMap(holder: unknown, field: string): unknown {
  if (!isRecord(holder)) return holder;
  const map = holder[field] ?? {};
  return { ...holder, [field]: Array.isArray(map) ? { ...map } : map };
}
