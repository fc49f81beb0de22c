import { anyApi } from '@turnwise/domain';
import { accessToken, type Config, domus, type Operations, type World } from '@turnwise/domain/domus';
import type { Lifecycle, OperationControls, ReplyControls } from '../../core/controls.ts';
import { type ApiTraits, MockCore } from '../../core/mock-core.ts';
import type { MockOptions } from '../../core/options.ts';
import { FAR_FUTURE } from '../../core/world.ts';
import { type DomusArrangements, domusArrangements } from './arrangements.ts';
import { domusPoints } from './variations.ts';

export type { MockOptions, Operations as DomusOperations };

/** A mock of Domus. */
export interface DomusMock
  extends Lifecycle<{ domus: Config }>,
    OperationControls<Operations>,
    ReplyControls,
    DomusArrangements {
  /** The first tenant's, ready for `createDomus`. */
  readonly credentials: Config['tenants'][0] & { baseUrl: string };
  /** An access token for any user of the world. */
  tokenFor(userId: string): string;
}

const traits: ApiTraits = {
  api: anyApi(domus),
  openPoints: domusPoints,
  plainWorld: ({ families }: World): World => ({
    families: families.map((family) => ({ ...family, assistant: undefined })),
  }),
};

/** Makes a mock that serves Domus at the root of `baseUrl`. */
export function createDomusMock(options: MockOptions): DomusMock {
  const core = new MockCore<Operations, 'domus', Config>(traits, options);
  return {
    credentials: core.credentials,
    tokenFor: (userId) => accessToken(core.world.keys, userId, FAR_FUTURE),
    ...core.lifecycle(),
    ...core.operationControls(),
    ...core.replyControls(),
    ...domusArrangements(() => core.session, core.credentials),
  };
}
