import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import converter from 'swagger2openapi';
import type { Loose } from '../faults/fault.ts';
import { installSpecmatic, testWithSpecmatic, VERSION } from '../faults/peer/specmatic.ts';
import type { Tool } from './measure.ts';
import type { Stage } from './stage.ts';

const COMBINATIONS = 4;
const OPTIONAL_QUERIES = 5;

/** Its cap on combinations leaves the query out, where it tries every subset: over 20,000 requests for one search. */
function withShortQueries(item: Record<string, Loose>): Loose {
  const shortened = Object.entries(item).map(([method, operation]) => {
    const parameters: Loose[] | undefined = operation.parameters;
    const dropped = parameters?.filter((one) => one.in === 'query' && !one.required).slice(OPTIONAL_QUERIES) ?? [];
    return [method, { ...operation, parameters: parameters?.filter((one) => !dropped.includes(one)) }];
  });
  return Object.fromEntries(shortened);
}

/**
 * Specmatic takes a credential only for a scheme that the document declares, and Prefect's declares none. It would also
 * make up values for Gitea's other six. So the one scheme is the header that both tools are given.
 */
function forSpecmatic(document: Loose, { isExcluded }: Stage): Loose {
  const kept = Object.entries<Loose>(document.paths).filter(([path]) => !isExcluded(path));
  const paths = Object.fromEntries(kept.map(([path, item]) => [path, withShortQueries(item)]));
  const schemes = { credential: { type: 'apiKey', in: 'header', name: 'Authorization' } };
  const declared = document.swagger
    ? { securityDefinitions: schemes, basePath: undefined }
    : { components: { ...document.components, securitySchemes: schemes }, servers: undefined };
  return { ...document, ...declared, paths, security: [{ credential: [] }] };
}

export const specmatic: Tool = async (stage, { out, timeoutMs }) => {
  await installSpecmatic();
  async function test(document: Loose): Promise<boolean> {
    const credentials = { credential: stage.authorization };
    const limits = { combinations: COMBINATIONS, timeoutMs };
    const { output, junit } = await testWithSpecmatic(stage.url, forSpecmatic(document, stage), credentials, limits);
    writeFileSync(join(out, `specmatic-${stage.subject.name}.log`), output);
    return junit?.includes('Scenario: ') ?? false;
  }

  const caps = `${COMBINATIONS} combinations and ${OPTIONAL_QUERIES} optional query parameters`;
  const note = `Specmatic ${VERSION}, with at most ${caps} an operation`;
  if (await test(stage.document)) return { note };
  if (!stage.document.swagger) return { note, failure: 'It could not load the document.' };
  const { openapi } = await converter.convertObj(structuredClone(stage.document), { patch: true, warnOnly: true });
  const failure = (await test(openapi)) ? undefined : 'It could load neither the document nor the converted one.';
  return { note: `${note}, on the document converted to OpenAPI 3`, failure };
};
