import { nearest } from '@turnwise/files';
import { beforeAll, describe, test } from 'vitest';
import { registry } from './apis/registry.ts';
import { type CheckOptions, check, choicesOf, type SpecOptions } from './check.ts';
import { type ApiName, apiNames, isBuiltIn, toApiName, toName, typedName } from './config/api-names.ts';
import { COMPLETE, completeOutcome, runNotes, testOutcome, versionOutcome } from './report/outcomes.ts';
import type { Report } from './report/report.ts';
import { apiOf } from './run/blueprint.ts';
import { catalogue, type RuleEntry } from './run/catalogue.ts';
import { resolveChoices } from './run/choices.ts';

type Given<Options> = Options | (() => Options | Promise<Options>);
type Options = Omit<CheckOptions, 'apis'>;
type AnyOptions = Omit<SpecOptions, 'apis' | 'name'>;

/**
 * Declares one test for each rule of an API. The run happens once, before them.
 * Pass a function if the options are known only then, such as the URL of a server on a free port. The rules that such
 * options bring, by a document or a pack, share one test.
 */
export function describeConformance(name: string, options: Given<AnyOptions>): void;
export function describeConformance(name: ApiName, options: Given<Options>): void;
export function describeConformance(name: string, given: Given<AnyOptions> | Given<Options>): void {
  const options = given as Given<AnyOptions>;
  const api = toName(typedName(name));
  const early = typeof options === 'function' ? undefined : options;
  if (
    early &&
    !describes(early) &&
    typeof early.config !== 'string' &&
    !early.config?.apis?.[api] &&
    nearest(api, apiNames)
  )
    toApiName(name);
  const named = (all: AnyOptions): SpecOptions =>
    !isBuiltIn(api) && describes(all) ? { ...all, name: api } : { ...all, apis: [api] };

  describe(`${api} conformance`, async () => {
    let report: Report;
    // The config's limits bound the run, so the hook has no time limit of its own.
    beforeAll(async () => {
      report = await check(named(typeof options === 'function' ? await options() : options));
      const { details } = versionOutcome(report, api);
      if (details) console.warn(details);
    }, 0);

    const declared = await rulesAhead(api, early && named(early));
    for (const { id, promise } of declared) {
      test(`${id}: ${promise}`, ({ skip }) => {
        const rule = report.apis[api]?.rules.list.find((result) => result.id === id);
        if (!rule) return skip('Not among the chosen rules.');
        const { status, summary, details } = testOutcome(rule, report);
        if (status === 'failed') throw new Error(`${summary}\n\n${details}\n\nSeed: ${report.seed}`);
        if (status === 'undecided') throw new Error(summary);
        if (status === 'skipped') skip(summary);
        if (details) console.warn(details);
      });
    }

    test('Every other rule holds.', () => {
      const others = (report.apis[api]?.rules.list ?? []).filter(({ id }) => !declared.some((rule) => rule.id === id));
      const outcomes = others.map((rule) => testOutcome(rule, report));
      const failed = outcomes.filter(({ status }) => status === 'failed');
      for (const { status, details } of outcomes) if (status !== 'failed' && details) console.warn(details);
      if (failed.length > 0)
        throw new Error([...failed.map(({ details }) => details), `Seed: ${report.seed}`].join('\n\n'));
    });

    test(COMPLETE, () => {
      console.info(runNotes(report, api));
      const { status, details } = completeOutcome(report, api);
      if (status === 'failed') throw new Error(details);
    });
  });
}

const describes = ({ spec, packs }: AnyOptions): boolean => Boolean(spec?.length || packs?.length);

/** The rules that can be known while tests are being declared. */
async function rulesAhead(api: string, options: SpecOptions | undefined): Promise<RuleEntry[]> {
  const builtIn = (): RuleEntry[] => (isBuiltIn(api) ? catalogue(registry[api]).rules : []);
  if (!options) return builtIn();
  try {
    const { blueprints } = await resolveChoices(choicesOf(options), { fetch: options.fetch });
    return blueprints.flatMap((blueprint) => catalogue(apiOf(blueprint)).rules);
  } catch {
    // A hook may yet start the server that has the document. If not, the run tells the same error.
    return builtIn();
  }
}
