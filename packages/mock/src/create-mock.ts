import { createDomusMock, type DomusMock } from './apis/domus/index.ts';
import { createElvaMock, type ElvaMock } from './apis/elva/index.ts';
import { createSoatMock, type SoatMock } from './apis/soat/index.ts';
import { createVelentsMock, type VelentsMock } from './apis/velents/index.ts';
import type { Lifecycle } from './core/controls.ts';
import { type MockOptions, settingsFrom } from './core/options.ts';
import { joinSnapshots, savedIn } from './core/snapshot.ts';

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
  const all: Parts[keyof Parts][] = Object.values(parts);
  return {
    ...parts,
    handlers: all.flatMap(({ handlers }) => handlers),
    config: { formatVersion: 1, apis: Object.assign({}, ...all.map(({ config }) => config.apis)) },
    reset() {
      for (const part of all) part.reset();
    },
    snapshot: () => joinSnapshots(all.map((part) => part.snapshot())),
    restore(snapshot) {
      // A snapshot that lacks one API is refused before any is changed.
      for (const name of Object.keys(parts)) void savedIn(snapshot, name);
      for (const part of all) part.restore(snapshot);
    },
    idle: async () => void (await Promise.all(all.map((part) => part.idle()))),
  };
}
