import { type ApiName, type Config, check, type Finding, type Report } from '@turnwise/conformance';
import { deploy } from './deploy.ts';
import type { Mutation } from './fault.ts';

/** Nothing holds a listener's port until the suite starts, so a deployment beside this one can pick it too. */
const ATTEMPTS = 3;

const isPortTaken = (error: unknown): boolean =>
  error instanceof Error && (error.cause as NodeJS.ErrnoException | undefined)?.code === 'EADDRINUSE';

/** Runs the suite with its default settings against a deployment that has these mutations. */
export async function checkWith(
  api: ApiName,
  mutations: Mutation[],
  seed: number,
  adjust?: (config: Config) => void,
): Promise<Report> {
  for (let attempt = 1; ; attempt++) {
    const deployment = await deploy(api, mutations);
    try {
      adjust?.(deployment.config);
      return await check({ config: deployment.config, seed });
    } catch (error) {
      if (attempt === ATTEMPTS || !isPortTaken(error)) throw error;
    } finally {
      await deployment.close();
    }
  }
}

export const errorsOf = ({ findings }: Report): Finding[] => findings.filter(({ severity }) => severity === 'error');

/** The errors that are laid to one of the fault's operations. An error somewhere else does not count as finding it. */
export function findingsFor({ operations }: Mutation, report: Report): Finding[] {
  return errorsOf(report).filter(
    (finding) => !operations || [finding, ...finding.also].some(({ operation }) => operations.includes(operation)),
  );
}
