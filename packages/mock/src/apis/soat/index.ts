import { anyApi } from '@turnwise/domain';
import { type Config, type Operations, soat } from '@turnwise/domain/soat';
import type { Lifecycle, OperationControls, ReplyControls, StreamControls } from '../../core/controls.ts';
import { MockCore } from '../../core/mock-core.ts';
import type { MockOptions } from '../../core/options.ts';
import { type ActionStep, STEP_KEYS } from '../../core/reply-script.ts';
import { type SoatArrangements, soatArrangements } from './arrangements.ts';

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
}

/** Makes a mock that serves SOAT at the root of `baseUrl`. */
export function createSoatMock(options: MockOptions): SoatMock {
  const core = new MockCore<Operations, 'soat', Config>(anyApi(soat), options);
  return {
    credentials: core.credentials,
    ...core.lifecycle(),
    ...core.operationControls(),
    ...core.replyControls([...STEP_KEYS, 'requiresAction']),
    ...core.streamControls(),
    ...soatArrangements(() => core.session, core.credentials),
  };
}
