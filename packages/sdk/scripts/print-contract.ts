import type { Api, Operation } from './read-api.ts';

/** The source of contract.ts, which says which zod schemas belong to which operation. */
export function printContract({ id, operations }: Api): string {
  return `// Generated from specs/${id} by scripts/generate.ts. Do not edit.
import type { Contract } from '../../validation/create-validator.ts';
import * as schemas from './zod.gen.ts';

export const contract: Contract = {
${operations.map(printEntry).join('\n')}
};
`;
}

function printEntry({ id, name, schemas }: Operation): string {
  const parts = (['Params', 'Result', 'Event'] as const)
    .filter((part) => schemas[part])
    .map((part) => `${part.toLowerCase()}: schemas.z${name}${part}`);
  return `  ${id}: { ${parts.join(', ')} },`;
}
