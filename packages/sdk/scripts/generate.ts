// Writes src/generated/<api>/: types and methods from the reference bundle, and a validator from the contract.
import { fileURLToPath } from 'node:url';
import * as generator from '@turnwise/generator';
import { apis } from '@turnwise/specs';
import { coreRow, pagersPlugin, readSdkApi, replyStreamType } from './vendor-layer.ts';

const { CHECKED_PARTS, render, schemasOfMethods, schemasToRender } = generator;
const runtime = '../../core/index.ts';

for (const name of apis) {
  const job = { source: `specs/${name}`, extension: '.ts' } as const;
  const prefix = name.replace(/^./, (letter) => letter.toUpperCase());
  const { api, methods } = readSdkApi(name, 'reference');
  const typed = await render({
    ...job,
    schemas: schemasToRender(api, schemasOfMethods(methods, [...CHECKED_PARTS, 'Errors'])),
    plugins: [
      generator.typesPlugin(() => 'types.gen'),
      generator.methodsPlugin(methods, { runtime, prefix, rowOf: coreRow, streamType: replyStreamType(runtime) }),
      pagersPlugin(methods, prefix, runtime),
    ],
  });

  const contract = readSdkApi(name, 'contract');
  const checked = await render({
    ...job,
    schemas: schemasToRender(contract.api, schemasOfMethods(contract.methods, CHECKED_PARTS)),
    plugins: [
      generator.zodPlugin('zod.gen'),
      generator.validatorPlugin(contract.methods, name, '../../validation/create-validator.ts'),
    ],
  });

  const publicTypes = Object.keys({ ...api.schemas, ...schemasOfMethods(methods, ['Params', 'Result']) });
  await generator.writeFiles(fileURLToPath(new URL(`../src/generated/${name}`, import.meta.url)), {
    ...typed,
    ...checked,
    'public-types.ts': `${generator.headerOf(job.source)}\n\nexport type { ${publicTypes.join(', ')} } from './types.gen.ts';\n`,
  });
}
