import { existsSync } from 'node:fs';
import { dirname, relative, sep } from 'node:path';
import { UserError, writeFileAtomic } from '@turnwise/files';
import { type Blueprint, planApi } from '../packs/compile.ts';
import { formatPlan } from '../plan/format-plan.ts';
import { isSafeToDeclare, packSource } from '../plan/pack-source.ts';
import { toPlan } from '../plan/plan.ts';
import { quote } from '../report/shell.ts';
import { styleOf } from '../report/terminal/style.ts';
import type { Model } from '../resources/resource.ts';
import { resolveChoices } from '../run/choices.ts';
import { choicesOf } from './target.ts';
import type { DescriptionFlags } from './target-flags.ts';

export interface PlanFlags extends DescriptionFlags {
  api?: string[];
  json?: boolean;
  writePack?: string;
}

export async function planAction(flags: PlanFlags, program: string): Promise<void> {
  const { api, spec, pack, config: file, writePack } = flags;
  if (!(api || spec || pack || file))
    throw new UserError('Name what to plan: --api NAME, --spec FILE, --pack FILE or --config FILE.');
  if (writePack !== undefined) checkPackFile(writePack);
  const { config, blueprints } = await resolveChoices(choicesOf(flags));
  if (writePack !== undefined && blueprints.length > 1)
    throw new UserError('A pack is for one API. Choose it with --api.');

  const planned = blueprints.map((blueprint) => ({ blueprint, ...planApi(blueprint) }));
  const plans = planned.map((one) => [one.blueprint.name, toPlan(one, config.limits)] as const);
  const text = flags.json
    ? JSON.stringify(Object.fromEntries(plans), null, 2)
    : plans.map(([name, plan]) => formatPlan(name, plan, styleOf(process.stdout))).join('\n\n');
  process.stdout.write(`${text}\n`);

  const [only] = planned;
  if (writePack === undefined || !only) return;
  await writeFileAtomic(writePack, sourceFor(only.blueprint, only.model, flags, program));
  process.stderr.write(
    `\nWrote ${writePack}. Correct it, and give it to plan or check as --pack ${quote(writePack)}.\n`,
  );
}

function checkPackFile(file: string): void {
  if (!/\.m?[jt]s$/.test(file))
    throw new UserError('A pack is a module. End the name after --write-pack with .ts or .js.');
  if (existsSync(file))
    throw new UserError(`${file} exists, and was left as it is. Name another with --write-pack FILE.`);
}

function sourceFor({ name, packs }: Blueprint, model: Model, flags: PlanFlags, program: string): string {
  const folder = dirname(flags.writePack ?? '');
  const isUrl = (source: string): boolean => /^https?:\/\//i.test(source);
  const sources = flags.spec ?? packs.flatMap(({ spec = [] }) => spec);
  // A pack gets committed, and such a URL may hold a credential.
  const isSecret = sources.some((source) => isUrl(source) && /[@?]/.test(source));
  const declared = packs.flatMap((pack) => Object.entries(pack.resources ?? {}));
  return packSource({
    name,
    spec: isSecret ? [] : sources.map((one) => (isUrl(one) ? one : relative(folder, one).replaceAll(sep, '/'))),
    resources: model.resources.filter((resource) => isSafeToDeclare(model, resource)),
    dropped: declared.flatMap(([resource, declaration]) => (declaration ? [] : resource)),
    entry: program === 'turnwise' ? 'turnwise/conformance' : '@turnwise/conformance',
  });
}
