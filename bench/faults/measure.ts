import { type ApiName, type CheckOptions, type Config, check, type Finding, type Report } from '@turnwise/conformance';
import { deploy } from './deploy.ts';
import type { Fault, Mutation } from './fault.ts';
import type { Surrounding } from './surroundings/surrounding.ts';

/** Nothing holds a listener's port until the suite starts, so a deployment beside this one can pick it too. */
const ATTEMPTS = 3;

const isPortTaken = (error: unknown): boolean =>
  error instanceof Error && (error.cause as NodeJS.ErrnoException | undefined)?.code === 'EADDRINUSE';

export interface Setup {
  api: ApiName;
  mutations: Mutation[];
  seed: number;
  surrounding?: Surrounding;
  adjust?(config: Config): void;
  /** In place of the suite's defaults. */
  options?: Omit<CheckOptions, 'config' | 'seed'>;
}

/** A report, or why the suite would not start. Either way, how many requests the surrounding acted on. */
export type Outcome = { acted: number } & ({ report: Report } | { report?: undefined; refusal: unknown });

/** Runs the suite against a new deployment. */
export async function measure({ api, mutations, seed, surrounding, adjust, options }: Setup): Promise<Outcome> {
  for (let attempt = 1; ; attempt++) {
    const { config, acted, close } = await deploy(api, mutations, { surrounding, seed });
    try {
      adjust?.(config);
      return { report: await check({ ...options, config, seed }), acted: acted() };
    } catch (refusal) {
      if (attempt === ATTEMPTS || !isPortTaken(refusal)) return { refusal, acted: acted() };
    } finally {
      await close();
    }
  }
}

/** As `measure`, for a run that must give a report. */
export async function checkWith(
  api: ApiName,
  mutations: Mutation[],
  seed: number,
  adjust?: Setup['adjust'],
): Promise<Report> {
  const outcome = await measure({ api, mutations, seed, adjust });
  if (!outcome.report) throw outcome.refusal;
  return outcome.report;
}

export const errorsOf = ({ findings }: Report): Finding[] => findings.filter(({ severity }) => severity === 'error');

/** The errors that name one of the fault's rules and touch one of its operations. No other counts as finding it. */
export function findingsFor({ rules, operations }: Fault, report: Report): Finding[] {
  return errorsOf(report).filter((finding) => {
    const broken = [finding.rule, ...(finding.rules ?? [])];
    const touched = [...[finding, ...finding.also].map(({ operation }) => operation), ...(finding.operations ?? [])];
    return (
      rules.some((rule) => broken.includes(`${finding.api}/${rule}`)) &&
      (operations?.some((operation) => touched.includes(operation)) ?? true)
    );
  });
}
