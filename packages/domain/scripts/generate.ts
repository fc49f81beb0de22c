// Writes src/generated/<api>/ from each reference bundle: wire types, operation types and the route table.
import { fileURLToPath } from 'node:url';
import * as generator from '@turnwise/generator';
import { readApi } from '@turnwise/openapi';
import { apis, readBundle } from '@turnwise/specs';
import { publishedParts, routesPlugin } from './vendor-layer.ts';

for (const name of apis) {
  const source = `specs/${name}`;
  const bundle = readBundle(name, 'reference');
  const api = generator.prepareApi(readApi(bundle, source), { keepSchemaNames: true });
  const handlers = api.operations.map((operation) => generator.planHandler(operation, api.schemas));
  const ofHandlers = generator.schemasOfHandlers(handlers);
  const isOfHandler = (type: string) => /(Input|Replies)$/.test(type) && !Object.hasOwn(api.schemas, type);

  const files = await generator.render({
    source,
    extension: '.ts',
    schemas: generator.schemasToRender(api, ofHandlers),
    document: publishedParts(bundle),
    plugins: [
      generator.typesPlugin((type) => (isOfHandler(type) ? 'operations' : 'types.gen'), 'PascalCase'),
      generator.operationsPlugin(handlers, 'operations'),
      routesPlugin(api),
    ],
  });
  await generator.writeFiles(fileURLToPath(new URL(`../src/generated/${name}`, import.meta.url)), files);
}
