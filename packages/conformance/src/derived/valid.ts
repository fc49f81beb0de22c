import type { Operation } from '../contract/contract.ts';
import type { Api } from '../engine/api.ts';
import { requests, wire } from '../engine/shared-rules.ts';
import { flatten, requestFields } from './fields.ts';
import { validVariants } from './variants.ts';
import type { Probe } from './workbench.ts';

/** The ordinary request, then one valid value at a time in each field. */
export function validRequests(api: Api, operation: Operation): Probe[] {
  if ((api.fleeting as string[] | undefined)?.includes(operation.id)) return [];
  const ordinary: Probe = {
    label: 'ordinary',
    rules: [wire.validAccepted],
    async run(t, bench) {
      bench.afford();
      bench.broken = true;
      const { ok, status } = await bench.send(await bench.ordinary());
      bench.broken = !t.check(wire.validAccepted, ok, {
        message: `${operation.id} refused a valid request with ${status}.`,
      });
    },
  };
  const varied = flatten(requestFields(api, operation)).flatMap((field) =>
    validVariants(field).map((variant): Probe => {
      const { label, is, standing } = variant;
      const rule = standing === 'doubtful' ? requests.extremeAccepted : wire.validAccepted;
      return {
        label: `${field.location} valid ${label}`,
        rules: [rule],
        async run(t, bench) {
          // If the ordinary request fails, so does every variant of it.
          if (bench.broken) return;
          bench.afford();
          const call = await bench.varied(field, variant);
          const { ok, status } = await bench.send({ ...call, about: label, anyRefusal: standing !== undefined });
          if (standing === 'open') return;
          const message = `${operation.id} answered ${status} when ${field.location} was ${is}, which is valid.`;
          t.check(rule, ok, { message, cause: label });
        },
      };
    }),
  );
  return [ordinary, ...varied];
}
