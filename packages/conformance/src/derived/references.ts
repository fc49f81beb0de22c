import { randomInt } from 'node:crypto';
import type { Operation } from '../contract/contract.ts';
import { valueAt } from '../contract/json.ts';
import type { Api, Reference } from '../engine/api.ts';
import type { Exchange } from '../engine/exchange.ts';
import { Halt } from '../engine/halt.ts';
import type { Scenario } from '../engine/scenario.ts';
import { requests } from '../engine/shared-rules.ts';
import { type Field, flatten, pathOf, requestFields } from './fields.ts';
import { Workbench } from './workbench.ts';

/**
 * A well-formed id that names nothing. It may be sent with DELETE, so it must not be anyone's: a short id, which
 * may be a counter, gets a long random end in place of a changed one.
 */
export function unknownId(real: unknown): string | number {
  if (typeof real === 'number') return 2_000_000_000 + randomInt(100_000_000);
  const id = String(real);
  const digits = String(randomInt(1e11, 1e12));
  return /[\w-]{16}$/.test(id) && /[a-z0-9]{12}$/i.test(id) ? id.slice(0, -12) + digits : id + digits;
}

/** Each id in the request, wherever it stands: one that names nothing, and one that is another tenant's. */
export function referenceRequests(api: Api, operation: Operation): Scenario[] {
  const ids = flatten(requestFields(api, operation)).filter(({ hint }) => hint.refers);
  if (ids.length === 0) return [];
  const { unknownIdRefused, foreignIdRefused } = requests;

  const run: Scenario['run'] = async (t) => {
    const bench = new Workbench(t, operation);

    function judgeForeign(exchange: Exchange, field: Field, statuses = field.hint.refers?.foreignStatus): void {
      const { kind, harmless } = field.hint.refers as Reference;
      const id = String(valueAt(exchange.call, pathOf(field.location)));
      if (exchange.ok && harmless?.(exchange, id)) t.pass(foreignIdRefused);
      else t.refused(foreignIdRefused, exchange, `another tenant's ${kind} in ${field.location}`, statuses, kind);
    }

    /** The second tenant often has fewer fixtures, so either may play either part. */
    async function eitherWay(attempt: (intruder: number, owner: number) => Promise<void>): Promise<void> {
      t.tenant(1);
      try {
        await attempt(0, 1);
      } catch (error) {
        if (!(error instanceof Halt) || error.kind !== 'skipped') throw error;
        await attempt(1, 0);
      }
    }

    for (const field of ids) {
      const { kind, unknown = unknownId, unknownStatus, harmless } = field.hint.refers as Reference;
      await bench.probe(`${field.location} unknown`, [unknownIdRefused], async () => {
        const value = unknown((await bench.valueOf(field)) as string);
        await bench.sendWatched(
          { ...(await bench.varied(field, { value })), about: `unknown-${kind}` },
          0,
          (exchange) => {
            if (exchange.ok && harmless?.(exchange, String(value))) t.pass(unknownIdRefused);
            else t.refused(unknownIdRefused, exchange, `an unknown ${kind} in ${field.location}`, unknownStatus, kind);
          },
        );
      });
      await bench.probe(`${field.location} foreign`, [foreignIdRefused], () =>
        eitherWay(async (intruder, owner) => {
          const call = await bench.varied(field, { value: await bench.valueOf(field, owner) }, intruder);
          const watched = field === ids[0] && field.required ? owner : intruder;
          // Beside ids of the caller's own, a foreign one is also simply out of place, and either error may win.
          const alone = ids.every((other) => other === field || !other.required);
          await bench.sendWatched({ ...call, about: `foreign-${kind}` }, watched, (exchange) =>
            judgeForeign(exchange, field, alone ? undefined : []),
          );
        }),
      );
    }

    // With one id swapped, the others no longer belong with it. A server may check that, and not whose they are.
    const [first, second] = ids.filter(({ required }) => required);
    if (!first || !second) return;
    await bench.probe('all foreign', [foreignIdRefused], () =>
      eitherWay(async (intruder, owner) => {
        const call = {
          ...(await bench.ordinary(owner)),
          tenant: intruder,
          about: `foreign-${first.hint.refers?.kind}`,
        };
        await bench.sendWatched(call, owner, (exchange) => judgeForeign(exchange, first, []));
      }),
    );
  };
  return [{ id: `${operation.id}/references`, rules: [unknownIdRefused, foreignIdRefused], run }];
}
