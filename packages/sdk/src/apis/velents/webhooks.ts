import { tryJson } from '../../core/json.ts';
import { ContractError } from '../../errors/contract-error.ts';
import { describeFieldErrors } from '../../errors/field-errors.ts';
import { oneLine } from '../../errors/server-words.ts';
import type * as Types from '../../generated/velents/public-types.ts';
import { zWebhookEvent } from '../../generated/velents/zod.gen.ts';
import { findFieldErrors } from '../../validation/find-field-errors.ts';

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

/**
 * Reads the body of a webhook request, given as text, bytes or parsed JSON. Throws `ContractError` if it is none of
 * the four events. Velents does not sign its webhooks, so first check a secret that you put in `webhook.headers`.
 */
export function parseWebhook(body: unknown): Webhook {
  const isBytes = ArrayBuffer.isView(body) || body instanceof ArrayBuffer;
  const text = isBytes ? new TextDecoder().decode(body as Uint8Array) : body;
  const payload = typeof text === 'string' ? tryJson(text) : text;
  if (payload === undefined) {
    throw new ContractError('The webhook has no JSON body. Pass the body of the request, read in full.', {
      body: text,
    });
  }
  const fieldErrors = findFieldErrors(zWebhookEvent, payload);
  if (fieldErrors) {
    const message = `The webhook is not a Velents event: ${oneLine(describeFieldErrors(fieldErrors))}`;
    throw new ContractError(message, { fieldErrors, body: payload });
  }
  const { event, agent, conversation, result, ...custom } = payload as Types.WebhookEvent;
  return {
    type: event.type,
    event,
    agent,
    conversation: { ...conversation, values: asObject(conversation.values) },
    result: { ...result, extraction: asObject(result.extraction) },
    custom,
  } as Webhook;
}

/** Velents writes a map without keys as `[]`. */
function asObject(values: Types.WebhookValues): Values {
  return Array.isArray(values) ? {} : values;
}
