import { anyApi } from '@turnwise/domain';
import { type Config, domus, type Operations } from '@turnwise/domain/domus';
import type { Lifecycle, OperationControls, ReplyControls } from '../../core/controls.ts';
import { MockCore } from '../../core/mock-core.ts';
import type { MockOptions } from '../../core/options.ts';
import { type DomusArrangements, domusArrangements } from './arrangements.ts';

export type { MockOptions, Operations as DomusOperations };

/** A mock of Domus. */
export interface DomusMock
  extends Lifecycle<{ domus: Config }>,
    OperationControls<Operations>,
    ReplyControls,
    DomusArrangements {
  /** The first tenant's, ready for `createDomus`. */
  readonly credentials: Config['tenants'][0] & { baseUrl: string };
}

/** Makes a mock that serves Domus at the root of `baseUrl`. */
export function createDomusMock(options: MockOptions): DomusMock {
  const core = new MockCore<Operations, 'domus', Config>(anyApi(domus), options);
  return {
    credentials: core.credentials,
    ...core.lifecycle(),
    ...core.operationControls(),
    ...core.replyControls(),
    ...domusArrangements(() => core.session, core.credentials),
  };
}
