import { createDomusMock, type DomusMock } from './apis/domus/index.ts';
import { createElvaMock, type ElvaMock } from './apis/elva/index.ts';
import { createSoatMock, type SoatMock } from './apis/soat/index.ts';
import { createVelentsMock, type VelentsMock } from './apis/velents/index.ts';
import type { Lifecycle } from './core/controls.ts';
import { lifecycleOf, partsOf } from './core/lifecycle.ts';
import { type MockOptions, settingsFrom } from './core/options.ts';

interface Parts {
  readonly elva: ElvaMock;
  readonly soat: SoatMock;
  readonly velents: VelentsMock;
  readonly domus: DomusMock;
}

type Entries = (ElvaMock['config'] & SoatMock['config'] & VelentsMock['config'] & DomusMock['config'])['apis'];

/** A mock of all four APIs. Each one's own controls are under its name. */
export interface Mock extends Lifecycle<Entries>, Parts {}

/** Makes a mock that serves the four APIs under `/elva`, `/soat`, `/velents` and `/domus`, as the server does. */
export function createMock(options: MockOptions): Mock {
  const { baseUrl } = settingsFrom(options);
  const under = (prefix: string) => ({ ...options, baseUrl: `${baseUrl}/${prefix}` });
  const parts: Parts = {
    elva: createElvaMock(under('elva')),
    soat: createSoatMock(under('soat')),
    velents: createVelentsMock(under('velents')),
    domus: createDomusMock(under('domus')),
  };
  return { ...parts, ...lifecycleOf<Entries>(baseUrl, Object.values(parts).flatMap(partsOf)) };
}
