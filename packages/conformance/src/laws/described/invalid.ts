import type { Operation } from '../../contract/contract.ts';
import type { Api } from '../../engine/api.ts';
import type { Exchange } from '../../engine/exchange.ts';
import { requests } from '../../engine/shared-rules.ts';
import { cutShort, documentsRefusal, ruleForInvalid } from '../invalid-request.ts';
import { isWatched, type Probe } from './bench.ts';
import { type Field, flatten, requestFields } from './fields.ts';
import { invalidVariants, type Variant } from './variants.ts';

const brokenJson: Variant = { label: 'broken-json', is: 'not JSON' };

/** One validator tends to cover these together, so they are one cause. */
const causes: Record<string, string> = {
  fraction: 'type',
  null: 'type',
  minLength: 'bounds',
  maxLength: 'bounds',
  minimum: 'bounds',
  maximum: 'bounds',
  minItems: 'bounds',
  maxItems: 'bounds',
};

/** One fault at a time, in each parameter and field. Each request is the smallest that has its fault. */
export function invalidRequests(api: Api, operation: Operation): Probe[] {
  const refuses = documentsRefusal(operation);
  const cases = flatten(requestFields(api, operation)).flatMap((field) =>
    [
      ...(field.location === 'body' && /json/.test(operation.bodyType ?? 'json') ? [brokenJson] : []),
      ...invalidVariants(field),
    ].map((variant) => ({
      field,
      variant,
    })),
  );
  const watched = isWatched(api, operation) ? [requests.refusalChangesNothing] : [];

  /** Which of two applicable errors wins is open. */
  function statusesFor({ hint, location }: Field, variant: Variant): number[] {
    if (!refuses || api.refusals.invalid.length === 0) return [];
    const unsupported = 501 in operation.responses && variant.label === 'type' ? [501] : [];
    const asId = hint.refers ? [403, 404] : [];
    return [...new Set([...api.refusals.invalid, ...(location === 'body' ? [400] : []), ...asId, ...unsupported])];
  }

  return cases.map(({ field, variant }): Probe => {
    const rule = ruleForInvalid(operation, variant.standing === 'doubtful');
    const cause = causes[variant.label] ?? variant.label;
    const judged = variant.standing !== 'open';
    return {
      label: `${field.location} invalid ${variant.label}`,
      rules: [...(judged ? [rule] : []), ...watched],
      async run(bench) {
        const { t } = bench;
        if (variant.standing) bench.afford();
        const call = variant === brokenJson ? cutShort(await bench.ordinary()) : await bench.varied(field, variant);
        const what = `a request whose ${field.location} was ${variant.is}`;
        const judge = (exchange: Exchange): unknown =>
          judged && t.refused(rule, exchange, what, statusesFor(field, variant), exchange.ok ? cause : undefined);
        const marked = { ...call, invalid: true, about: cause, location: field.location, anyRefusal: !refuses };
        await bench.sendWatched(marked, 0, judge, rule === requests.doubtfulRefused);
      },
    };
  });
}
