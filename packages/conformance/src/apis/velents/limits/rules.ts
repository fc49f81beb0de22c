import { rule } from '../../../engine/rule.ts';

const each = { pointer: '#/info/description', perOperation: true };

export const limits = {
  headers: rule({
    ...each,
    id: 'velents/limits/headers',
    promise: 'Authenticated answers of a limited operation carry `X-RateLimit-Limit` and `X-RateLimit-Remaining`.',
  }),
  stated: rule({
    ...each,
    id: 'velents/limits/as-stated',
    promise: '`X-RateLimit-Limit` is the documented limit: 30 to create, 60 to send, and 40 for each read.',
  }),
  remaining: rule({
    ...each,
    id: 'velents/limits/remaining',
    promise: '`X-RateLimit-Remaining` counts down by one, and that many more requests are accepted.',
  }),
  enforced: rule({
    ...each,
    id: 'velents/limits/enforced',
    promise: 'Requests up to the limit are accepted, and the next gets 429.',
  }),
  perToken: rule({
    ...each,
    id: 'velents/limits/per-token',
    promise: 'A limit is per token: not per address, tenant or ticket.',
  }),
  retryAfterOnly: rule({
    pointer: each.pointer,
    id: 'velents/limits/retry-after-only-on-429',
    promise: 'No success, and no refusal but a 429, carries `Retry-After`.',
  }),
  retryAfter: rule({
    ...each,
    id: 'velents/limits/retry-after',
    promise: 'A 429 carries `Retry-After` in seconds, and waiting that long is enough.',
    pointer: '#/components/responses/RateLimitExceeded',
  }),
};
