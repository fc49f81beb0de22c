import type { Operation } from '../../contract/contract.ts';
import type { Api } from '../../engine/api.ts';
import { Halt } from '../../engine/halt.ts';
import { requests, wire } from '../../engine/shared-rules.ts';
import type { Probe } from './bench.ts';
import { flatten, requestFields } from './fields.ts';
import { validVariants } from './variants.ts';

/** The ordinary request, then one valid value at a time in each field. */
export function validRequests(api: Api, operation: Operation): Probe[] {
  if (api.fleeting?.includes(operation.id)) return [];
  const ordinary: Probe = {
    label: 'ordinary',
    rules: [wire.validAccepted],
    async run(bench) {
      const { t } = bench;
      bench.afford();
      try {
        const answer = await bench.send(await bench.ordinary());
        const message = `${operation.id} refused a valid request with ${t.session.describe(answer)}.`;
        if (!t.check(wire.validAccepted, answer.ok, { message })) t.stop();
      } catch (error) {
        if (error instanceof Halt && error.kind === 'blocked') bench.broken = error;
        throw error;
      }
    },
  };
  const varied = flatten(requestFields(api, operation)).flatMap((field) =>
    validVariants(field).map((variant): Probe => {
      const { label, is, standing } = variant;
      const rule = standing === 'doubtful' ? requests.extremeAccepted : wire.validAccepted;
      return {
        label: `${field.location} valid ${label}`,
        rules: [rule],
        async run(bench) {
          const { t } = bench;
          if (bench.broken) throw bench.broken;
          bench.afford();
          const call = await bench.varied(field, variant);
          const answer = await bench.send({ ...call, about: label, anyRefusal: standing !== undefined });
          if (standing === 'open') return;
          const message = `${operation.id} answered ${t.session.describe(answer)} when ${field.location} was ${is}, which is valid.`;
          t.check(rule, answer.ok, { message, cause: label });
        },
      };
    }),
  );
  return [ordinary, ...varied];
}
