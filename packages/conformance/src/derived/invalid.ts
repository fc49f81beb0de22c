import type { Operation } from '../contract/contract.ts';
import type { Api } from '../engine/api.ts';
import type { Call } from '../engine/exchange.ts';
import type { Rule } from '../engine/rule.ts';
import type { Scenario } from '../engine/scenario.ts';
import { requests } from '../engine/shared-rules.ts';
import { type Field, flatten, requestFields } from './fields.ts';
import { invalidVariants, type Variant } from './variants.ts';
import { Workbench } from './workbench.ts';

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
export function invalidRequests(api: Api, operation: Operation): Scenario[] {
  const refuses = ['400', '422', 'default'].some((status) => status in operation.responses);
  const ruleFor = ({ standing }: Variant): Rule =>
    refuses && standing !== 'doubtful' ? requests.invalidRefused : requests.doubtfulRefused;
  const cases = flatten(requestFields(api, operation)).flatMap((field) =>
    [...(field.location === 'body' ? [brokenJson] : []), ...invalidVariants(field)].map((variant) => ({
      field,
      variant,
    })),
  );
  if (cases.length === 0) return [];
  const watched = operation.method !== 'GET' && api.observe ? [requests.refusalChangesNothing] : [];

  /** Which of two applicable errors wins is open. */
  function statusesFor({ hint, location }: Field, variant: Variant): number[] {
    if (!refuses || api.refusals.invalid.length === 0) return [];
    const unsupported = 501 in operation.responses && variant.label === 'type' ? [501] : [];
    const asId = hint.refers ? [403, 404] : [];
    return [...new Set([...api.refusals.invalid, ...(location === 'body' ? [400] : []), ...asId, ...unsupported])];
  }

  const run: Scenario['run'] = async (t) => {
    const bench = new Workbench(t, operation);
    for (const { field, variant } of cases) {
      const rule = ruleFor(variant);
      const cause = causes[variant.label] ?? variant.label;
      await bench.probe(`${field.location} ${variant.label}`, [rule, ...watched], async () => {
        let call: Call = await bench.varied(field, variant === brokenJson ? { ordinary: true } : variant);
        if (variant === brokenJson)
          call = { ...call, body: undefined, rawBody: JSON.stringify(call.body).slice(0, -1) };
        await bench.sendWatched(
          { ...call, invalid: true, about: cause, anyRefusal: !refuses },
          0,
          (exchange) => {
            if (variant.standing === 'open') return;
            const what = `a request whose ${field.location} was ${variant.is}`;
            t.refused(rule, exchange, what, statusesFor(field, variant), exchange.ok ? cause : undefined);
          },
          rule === requests.doubtfulRefused,
        );
      });
    }
  };
  const rules = new Set(
    cases.filter(({ variant }) => variant.standing !== 'open').map(({ variant }) => ruleFor(variant)),
  );
  return [{ id: `${operation.id}/invalid`, rules: [...rules, ...watched], run }];
}
