export { parseWebhook, type Webhook } from './parse-webhook.ts';
export { readWebhook, type WebhookOptions } from './read-webhook.ts';
export { WebhookError } from './webhook-error.ts';
