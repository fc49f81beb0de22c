import { type ApiName, type Config, check, type Finding, type Report } from '@turnwise/conformance';
import { deploy } from './deploy.ts';
import type { Mutation } from './fault.ts';

/** Runs the suite with its default settings against a deployment that has these mutations. */
export async function checkWith(
  api: ApiName,
  mutations: Mutation[],
  seed: number,
  adjust?: (config: Config) => void,
): Promise<Report> {
  const deployment = await deploy(api, mutations);
  try {
    adjust?.(deployment.config);
    return await check({ config: deployment.config, seed });
  } finally {
    await deployment.close();
  }
}

export const errorsOf = ({ findings }: Report): Finding[] => findings.filter(({ severity }) => severity === 'error');

/** The errors that are laid to one of the fault's operations. An error somewhere else does not count as finding it. */
export function findingsFor({ operations }: Mutation, report: Report): Finding[] {
  return errorsOf(report).filter(
    (finding) => !operations || [finding, ...finding.also].some(({ operation }) => operations.includes(operation)),
  );
}
