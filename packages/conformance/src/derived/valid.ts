import type { Operation } from '../contract/contract.ts';
import type { Api } from '../engine/api.ts';
import type { Scenario } from '../engine/scenario.ts';
import { requests, wire } from '../engine/shared-rules.ts';
import { flatten, requestFields } from './fields.ts';
import { validVariants } from './variants.ts';
import { Workbench } from './workbench.ts';

/** The ordinary request, then one valid value at a time in each field. */
export function validRequests(api: Api, operation: Operation): Scenario {
  const cases = flatten(requestFields(api, operation)).flatMap((field) =>
    validVariants(field).map((variant) => ({ field, variant })),
  );
  const doubtful = cases.some(({ variant }) => variant.standing === 'doubtful');
  return {
    id: `${operation.id}/valid`,
    rules: [wire.validAccepted, ...(doubtful ? [requests.extremeAccepted] : [])],
    async run(t) {
      const bench = new Workbench(t, operation);
      let works = t.repeating;
      await bench.probe('ordinary', [wire.validAccepted], async () => {
        const { ok, status } = await bench.send(await bench.ordinary());
        works = t.check(wire.validAccepted, ok, { message: `${operation.id} refused a valid request with ${status}.` });
      });
      // If the ordinary request fails, so does every variant of it.
      for (const { field, variant } of works ? cases : []) {
        const { label, is, standing } = variant;
        const rule = standing === 'doubtful' ? requests.extremeAccepted : wire.validAccepted;
        await bench.probe(`${field.location} ${label}`, [rule], async () => {
          const call = await bench.varied(field, variant);
          const { ok, status } = await bench.send({ ...call, about: label, anyRefusal: standing !== undefined });
          if (standing === 'open') return;
          const message = `${operation.id} answered ${status} when ${field.location} was ${is}, which is valid.`;
          t.check(rule, ok, { message, cause: label });
        });
      }
    },
  };
}
