import { beforeAll, describe, test } from 'vitest';
import { registry } from './apis/registry.ts';
import { type CheckOptions, check } from './check.ts';
import { toApiName } from './config/api-names.ts';
import type { ApiName } from './config/schema.ts';
import { COMPLETE, completeOutcome, runNotes, testOutcome } from './report/outcomes.ts';
import type { Report } from './report/report.ts';
import { catalogue } from './run/catalogue.ts';

type Options = Omit<CheckOptions, 'apis'>;

/**
 * Declares one test for each rule of an API. The run happens once, before them.
 * Pass a function if the options are known only then, such as the URL of a server on a free port.
 */
export function describeConformance(name: ApiName, options: Options | (() => Options | Promise<Options>)): void {
  const api = toApiName(name);
  describe(`${api} conformance`, () => {
    let report: Report;
    // The config's limits bound the run, so the hook has no time limit of its own.
    beforeAll(async () => {
      report = await check({ ...(typeof options === 'function' ? await options() : options), apis: [api] });
    }, 0);

    for (const { id, promise } of catalogue(registry[api]).rules) {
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

    test(COMPLETE, () => {
      console.info(runNotes(report, api));
      const { status, details } = completeOutcome(report, api);
      if (status === 'failed') throw new Error(details);
    });
  });
}
