// Runs one job at a time for index.ts. A process of its own keeps one run's load out of another's timers.
import { loadCatalogues } from './catalogues.ts';
import type { Catalogue } from './fault.ts';
import { checkWith, errorsOf, findingsFor } from './measure.ts';

export interface Job {
  api: Catalogue['api'];
  ids: string[];
  seed: number;
}

export interface Result extends Job {
  /** For each mutation, the fewest steps of a finding that shows it, or null. */
  steps: (number | null)[];
  errors: string[];
  warnings: string[];
  requests: number;
  /** Why the run gave no verdict. */
  failure?: string;
}

async function run(job: Job): Promise<Result> {
  const [{ faults, variants }] = (await loadCatalogues([job.api])) as [Catalogue];
  const mutations = job.ids.flatMap((id) => [...faults, ...variants].filter((mutation) => mutation.id === id));
  try {
    const report = await checkWith(job.api, mutations, job.seed);
    const lengths = mutations.map((mutation) => findingsFor(mutation, report).map(({ steps }) => steps.length));
    return {
      ...job,
      steps: lengths.map((found) => (found.length > 0 ? Math.min(...found) : null)),
      errors: errorsOf(report).map(({ id }) => id),
      warnings: report.findings.filter(({ severity }) => severity === 'warning').map(({ id }) => id),
      requests: report.requests,
      failure: report.apis[job.api]?.incomplete,
    };
  } catch (error) {
    return { ...job, steps: mutations.map(() => null), errors: [], warnings: [], requests: 0, failure: String(error) };
  }
}

process.on('message', async (job: Job) => process.send?.(await run(job)));
