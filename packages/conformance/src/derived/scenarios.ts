import type { Contract } from '../contract/contract.ts';
import type { Api } from '../engine/api.ts';
import type { Scenario } from '../engine/scenario.ts';
import { credentialRequests } from './credentials.ts';
import { invalidRequests } from './invalid.ts';
import { referenceRequests } from './references.ts';
import { validRequests } from './valid.ts';
import { Workbench } from './workbench.ts';

/** One scenario for each operation, which follows from the contract and the API's field hints alone. */
export function derivedScenarios(api: Api, contract: Contract): Scenario[] {
  const known = [...contract.operations.values()].filter(
    ({ id }) => !api.version?.unknown.has(id) && !api.version?.lost(id),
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
        const bench = new Workbench(t, operation);
        for (const row of rows) await bench.run(row);
      },
    };
  });
}
