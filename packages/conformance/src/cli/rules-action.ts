import { formatCatalogue } from '../report/terminal/catalogue.ts';
import { styleOf } from '../report/terminal/style.ts';
import { apiOf } from '../run/blueprint.ts';
import { catalogue } from '../run/catalogue.ts';
import { blueprintsOf } from './target.ts';
import type { DescriptionFlags } from './target-flags.ts';

export interface RulesFlags extends DescriptionFlags {
  api?: string[];
  json?: boolean;
}

export async function rulesAction(flags: RulesFlags): Promise<void> {
  const apis = (await blueprintsOf(flags)).map(apiOf);
  const text = flags.json
    ? JSON.stringify(Object.fromEntries(apis.map((api) => [api.name, catalogue(api)])), null, 2)
    : apis.map((api) => formatCatalogue(api, catalogue(api), styleOf(process.stdout))).join('\n\n');
  process.stdout.write(`${text}\n`);
}
