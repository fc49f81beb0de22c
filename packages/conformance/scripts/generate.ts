// Carries each API's contract into the package: the document itself, and the types of its requests and answers.
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createClient } from '@hey-api/openapi-ts';
import { apis, bundlePath, readVendorProse } from '@turnwise/specs';
import { contractSources } from './contract-sources.ts';

const folder = 'src/generated';

async function writeTypes(api: string, text: string): Promise<void> {
  await createClient({
    input: JSON.parse(text),
    output: { path: `${folder}/${api}`, entryFile: false },
    plugins: [{ name: '@hey-api/typescript', responses: { response: '{{name}}Answer' } }],
    logs: { level: 'silent', file: false },
  });
  const source = readFileSync(`${folder}/${api}/types.gen.ts`, 'utf8');
  const names = [...source.matchAll(/export type (\w+) =/g)].map((match) => match[1]);
  const ids = [...text.matchAll(/"operationId":"(\w+)"/g)].map(([, id]) => id);
  const typeOf = (wanted: string): string => {
    const name = names.find((candidate) => candidate?.toLowerCase() === wanted.toLowerCase());
    return name ? `types.${name}` : 'unknown';
  };
  const calls = ids.map((id) => `  ${id}(request: ${typeOf(`${id}Data`)}): ${typeOf(`${id}Answer`)};\n`);
  writeFileSync(
    `${folder}/${api}/calls.ts`,
    `import type * as types from './types.gen.ts';\n\nexport interface Calls {\n${calls.join('')}}\n`,
  );
}

mkdirSync(folder, { recursive: true });
const contracts: Record<string, string> = {};
for (const api of apis) {
  const contract = JSON.parse(readFileSync(bundlePath(api, 'contract'), 'utf8'));
  contracts[api] = JSON.stringify({ ...contract, 'x-sources': contractSources(api, contract) });
  await writeTypes(api, JSON.stringify(contract));
}
writeFileSync(
  `${folder}/contracts.ts`,
  `export const contracts: Record<string, string> = ${JSON.stringify(contracts, null, 2)};\n`,
);

const prose = Object.fromEntries(apis.map((api) => [api, JSON.stringify(readVendorProse(api))]));
writeFileSync(
  `${folder}/vendor-prose.ts`,
  `export const vendorProse: Record<string, string> = ${JSON.stringify(prose, null, 2)};\n`,
);
