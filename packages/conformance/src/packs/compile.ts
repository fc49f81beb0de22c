import type { Contract, Operation } from '../contract/contract.ts';
import type { Api } from '../engine/api.ts';
import { wire } from '../engine/shared-rules.ts';
import type { Pack } from './pack.ts';

export interface Blueprint {
  name: string;
  contract: Contract;
  packs: Pack[];
  /** The API that the packs add to. It is judged by `contract`, which may be another version of its own. */
  builtIn?: Api;
  /** Where `contract` is another version of `builtIn`'s: the ids of the operations that `builtIn` does not know. */
  unknown?: Set<string>;
  /** Whether the run may send more than GET and HEAD. */
  write: boolean;
  /** Whether it may also change what it did not make. */
  disposable: boolean;
  /** Whether `--include` or `--exclude` leaves an operation out. */
  excluded(operation: Operation): boolean;
}

/** The API that a document and its packs describe. */
export function compileApi({ name, contract, builtIn, excluded }: Blueprint): Api {
  if (builtIn) return { ...builtIn, contract };
  const reads = [...contract.operations.values()].filter(
    (operation) =>
      operation.method === 'GET' && !excluded(operation) && !operation.parameters.some((one) => one.required),
  );
  return {
    name,
    contract,
    generic: true,
    scenarios: reads.map(({ id }) => ({
      id: `contract/${id}`,
      operation: id,
      rules: [wire.validAccepted],
      run: async (t) => void (await t.ok(id as never)),
    })),
    transitions: [],
    tokenField: () => 'token',
    preflight: async () => {},
    refusals: { invalid: [], credentials: [] },
    footprint: { kinds: {}, creates: () => undefined, made: () => [] },
    fields: {},
    credentials: [],
  };
}
