import type { Api } from '../../engine/api.ts';
import type { Scenario } from '../../engine/scenario.ts';
import { DescribedBench } from './bench.ts';
import { credentialRequests } from './credentials.ts';
import { invalidRequests } from './invalid.ts';
import { referenceRequests } from './references.ts';
import { validRequests } from './valid.ts';

/** One scenario for each operation that a pack describes. It follows from the contract and the pack's `fields` alone. */
export function describedScenarios(api: Api): Scenario[] {
  const known = [...api.contract.operations.values()].filter(
    (operation) =>
      api.describes?.(operation) && !api.version?.unknown.has(operation.id) && !api.version?.lost(operation.id),
  );
  return known.map((operation) => {
    const rows = [
      [...referenceRequests(api, operation), ...credentialRequests(api, operation, false)],
      invalidRequests(api, operation),
      [...validRequests(api, operation), ...credentialRequests(api, operation, true)],
    ];
    return {
      id: `contract/${operation.id}`,
      operation: operation.id,
      rules: [...new Set(rows.flat().flatMap(({ rules }) => rules))],
      async run(t) {
        const bench = new DescribedBench(t, operation);
        for (const row of rows) await bench.run(row);
      },
    };
  });
}
