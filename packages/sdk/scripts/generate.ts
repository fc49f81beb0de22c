// Writes src/generated/<api>/: types and methods from the reference bundle, zod schemas from the contract.
import { rm, writeFile } from 'node:fs/promises';
import { fileURLToPath } from 'node:url';
import { apis } from '@turnwise/specs';
import { printClient, printPublicTypes } from './print-client.ts';
import { printContract } from './print-contract.ts';
import { readApi } from './read-api.ts';
import { writeTypes, writeZodSchemas } from './write-schemas.ts';

const wanted = process.argv.slice(2);

for (const name of wanted.length > 0 ? wanted : apis) {
  const folder = fileURLToPath(new URL(`../src/generated/${name}`, import.meta.url));
  const reference = readApi(name, 'reference');
  const contract = readApi(name, 'contract');
  await rm(folder, { recursive: true, force: true });
  await writeTypes(reference, folder);
  await writeZodSchemas(contract, folder);
  await writeFile(`${folder}/client.ts`, printClient(reference));
  await writeFile(`${folder}/public-types.ts`, printPublicTypes(reference));
  await writeFile(`${folder}/contract.ts`, printContract(contract));
}
