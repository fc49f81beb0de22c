import { anyApi, signJwt } from '@turnwise/domain';
import { type Config, type Operations, soat, type World } from '@turnwise/domain/soat';
import type { Lifecycle, OperationControls, ReplyControls, StreamControls } from '../../core/controls.ts';
import { type ApiTraits, MockCore } from '../../core/mock-core.ts';
import type { MockOptions } from '../../core/options.ts';
import { type ActionStep, STEP_KEYS } from '../../core/reply-script.ts';
import { FAR_FUTURE } from '../../core/world.ts';
import { type SoatArrangements, soatArrangements } from './arrangements.ts';
import { soatPoints } from './variations.ts';

export type { MockOptions, Operations as SoatOperations };

/** A mock of SOAT. */
export interface SoatMock
  extends Lifecycle<{ soat: Config }>,
    OperationControls<Operations>,
    ReplyControls<ActionStep>,
    StreamControls<Operations>,
    SoatArrangements {
  /** The first tenant's, ready for `createSoat`. */
  readonly credentials: Config['tenants'][0] & { baseUrl: string };
  /** A JWT for any user of the world. */
  tokenFor(userId: string): string;
}

const traits: ApiTraits = {
  api: anyApi(soat),
  openPoints: soatPoints,
  plainWorld: ({ projects, users }: World): World => ({
    users,
    projects: projects.map((project) => ({
      ...project,
      providers: project.providers?.map(({ id }) => ({ id })),
      agents: project.agents?.map(({ id }) => ({ id })),
    })),
  }),
};

/** Makes a mock that serves SOAT at the root of `baseUrl`. */
export function createSoatMock(options: MockOptions): SoatMock {
  const core = new MockCore<Operations, 'soat', Config>(traits, options);
  return {
    credentials: core.credentials,
    tokenFor: (sub) => signJwt(core.world.keys, { aud: 'soat', sub, exp: FAR_FUTURE / 1000 }),
    ...core.lifecycle(),
    ...core.operationControls(),
    ...core.replyControls([...STEP_KEYS, 'requiresAction']),
    ...core.streamControls(),
    ...soatArrangements(() => core.session, core.credentials),
  };
}
