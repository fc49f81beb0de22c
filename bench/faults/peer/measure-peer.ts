import type { ApiName } from '@turnwise/conformance';
import { deploy } from '../deploy.ts';
import type { Fault, Mutation } from '../fault.ts';
import { routesOf } from '../routes.ts';
import { pinnedContract } from './pinned-contract.ts';
import { makeRealValues } from './real-values.ts';
import { type Failure, runSpecmatic } from './specmatic.ts';

/** What the peer reports on a deployment with these mutations. */
export async function peerFailures(api: ApiName, mutations: Mutation[]): Promise<Failure[]> {
  const deployment = await deploy(api, mutations);
  try {
    const target = deployment.config.apis[api];
    const real = await makeRealValues(api, deployment.directUrl, target);
    return await runSpecmatic(target?.url ?? '', pinnedContract(api, real), real.credentials);
  } finally {
    await deployment.close();
  }
}

/** The failures that no run on the clean server had, at one of the fault's operations. */
export function beyondClean(api: ApiName, { operations }: Fault, failures: Failure[], clean: Failure[]): Failure[] {
  const known = new Set(clean.map(({ signature }) => signature));
  const routes = routesOf(api)
    .filter(({ operation }) => operations?.includes(operation) ?? true)
    .map(({ method, template }) => `${method} ${template}`);
  return failures.filter(({ route, signature }) => routes.includes(route) && !known.has(signature));
}
