// Writes the JSON Schemas that editors use for config and baseline files.
import { writeFileAtomic } from '@turnwise/files';
import { baselineSchema } from '../src/baseline/schema.ts';
import { fileJsonSchema } from '../src/config/json-schema.ts';
import { configSchema } from '../src/config/schema.ts';

for (const [name, schema] of Object.entries({ config: configSchema, baseline: baselineSchema })) {
  const text = JSON.stringify(fileJsonSchema(`Turnwise ${name}`, schema), null, 2);
  await writeFileAtomic(`generated/${name}.schema.json`, `${text}\n`);
}
