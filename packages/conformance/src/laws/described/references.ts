import type { Operation } from '../../contract/contract.ts';
import { valueAt } from '../../contract/json.ts';
import type { Api, Reference } from '../../engine/api.ts';
import type { Exchange } from '../../engine/exchange.ts';
import { Halt } from '../../engine/halt.ts';
import { requests } from '../../engine/shared-rules.ts';
import type { Trial } from '../../engine/trial.ts';
import { unknownId } from '../../values/unknown-id.ts';
import type { Probe } from './bench.ts';
import { type Field, flatten, pathOf, requestFields } from './fields.ts';

const { unknownIdRefused, foreignIdRefused } = requests;

/** Each id in the request, wherever it stands: one that names nothing, and one that is another tenant's. */
export function referenceRequests(api: Api, operation: Operation): Probe[] {
  const ids = flatten(requestFields(api, operation)).filter(({ hint }) => hint.refers);
  const required = ids.filter((field) => field.required);
  return [
    ...ids.flatMap((field) => [unknownProbe(field), foreignProbe(field, required)]),
    ...(required.length > 1 ? [allForeignProbe(required[0] as Field)] : []),
  ];
}

const referenceOf = ({ hint }: Field): Reference => hint.refers as Reference;

function unknownProbe(field: Field): Probe {
  const { kind, unknownStatus, harmless } = referenceOf(field);
  return {
    label: `${field.location} unknown`,
    rules: [unknownIdRefused],
    async run(bench) {
      const { t } = bench;
      // The real id only lends its form, so its making is no step of a finding.
      const value = unknownId((await t.trail.aside(() => bench.valueFor(field))).value as string);
      const call = { ...(await bench.varied(field, { value })), about: `unknown-${kind}` };
      await bench.sendWatched(call, 0, (exchange) => {
        if (exchange.ok && harmless?.(exchange, String(value))) t.pass(unknownIdRefused);
        else t.refused(unknownIdRefused, exchange, `an unknown ${kind} in ${field.location}`, unknownStatus, kind);
      });
    },
  };
}

function foreignProbe(field: Field, required: Field[]): Probe {
  const { kind, foreignStatus } = referenceOf(field);
  // Beside ids of the caller's own, a foreign one is also simply out of place, and either error may win.
  const statuses = required.every((other) => other === field) ? foreignStatus : [];
  return {
    label: `${field.location} foreign`,
    rules: [foreignIdRefused],
    run: (bench) =>
      eitherWay(bench.t, async (intruder, owner) => {
        const call = await bench.varied(field, { value: await bench.valueFor(field, owner) }, intruder);
        const watched = field === required[0] ? owner : intruder;
        await bench.sendWatched({ ...call, about: `foreign-${kind}` }, watched, (exchange) =>
          judgeForeign(bench.t, exchange, field, statuses),
        );
      }),
  };
}

/** With one id swapped, the others no longer belong with it. A server may check that, and not whose they are. */
function allForeignProbe(first: Field): Probe {
  return {
    label: 'all foreign',
    rules: [foreignIdRefused],
    run: (bench) =>
      eitherWay(bench.t, async (intruder, owner) => {
        const call = {
          ...(await bench.ordinary(owner)),
          tenant: intruder,
          about: `foreign-${referenceOf(first).kind}`,
        };
        await bench.sendWatched(call, owner, (exchange) => judgeForeign(bench.t, exchange, first, []));
      }),
  };
}

function judgeForeign(t: Trial, exchange: Exchange, field: Field, statuses: number[] | undefined): void {
  const { kind, harmless } = referenceOf(field);
  const id = String(valueAt(exchange.call, pathOf(field.location)));
  if (exchange.ok && harmless?.(exchange, id)) t.pass(foreignIdRefused);
  else t.refused(foreignIdRefused, exchange, `another tenant's ${kind} in ${field.location}`, statuses, kind);
}

/** The second tenant often has fewer fixtures, so either may play either part. */
async function eitherWay(t: Trial, attempt: (intruder: number, owner: number) => Promise<void>): Promise<void> {
  t.tenant(1);
  try {
    await attempt(0, 1);
  } catch (error) {
    if (!(error instanceof Halt) || error.kind !== 'skipped') throw error;
    await attempt(1, 0);
  }
}
