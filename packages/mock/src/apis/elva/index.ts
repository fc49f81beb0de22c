import { anyApi } from '@turnwise/domain';
import { type Config, elva, type Operations, type World } from '@turnwise/domain/elva';
import type { Lifecycle, OperationControls, ReplyControls, StreamControls } from '../../core/controls.ts';
import { type ApiTraits, MockCore } from '../../core/mock-core.ts';
import type { MockOptions } from '../../core/options.ts';
import { type ElvaArrangements, elvaArrangements } from './arrangements.ts';
import { elvaPoints } from './variations.ts';

export type { MockOptions, Operations as ElvaOperations };

/** A mock of Elva. */
export interface ElvaMock
  extends Lifecycle<{ elva: Config }>,
    OperationControls<Operations>,
    ReplyControls,
    StreamControls<Operations>,
    ElvaArrangements {
  /** The first tenant's, ready for `createElva`. */
  readonly credentials: Config['tenants'][0] & { baseUrl: string };
}

const traits: ApiTraits = {
  api: anyApi(elva),
  openPoints: elvaPoints,
  plainWorld: ({ companies }: World): World => ({
    companies: companies.map((company) => ({
      ...company,
      credits: undefined,
      agents: company.agents?.map(({ id }) => ({ id })),
    })),
  }),
};

/** Makes a mock that serves Elva at the root of `baseUrl`. */
export function createElvaMock(options: MockOptions): ElvaMock {
  const core = new MockCore<Operations, 'elva', Config>(traits, options);
  return {
    credentials: core.credentials,
    ...core.lifecycle(),
    ...core.operationControls({ 402: { minCredits: 1, totalBalance: 0 } }),
    ...core.replyControls(),
    ...core.streamControls(),
    ...elvaArrangements(() => core.session, core.credentials.agentId),
  };
}
