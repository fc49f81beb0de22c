import { defineConfig } from '@playwright/test';
import { VENDORS } from './server/client.ts';
import type { Options } from './tests/fixtures.ts';

// Seeds 1, 2 and 3 together take every variation of the mock.
const SEEDS = [undefined, 1, 2, 3];

export default defineConfig<Options>({
  testDir: 'tests',
  fullyParallel: true,
  timeout: 90_000,
  expect: { timeout: 20_000 },
  // Without CHROMIUM, this is the browser that "npx playwright install chromium" brings.
  use: { launchOptions: { executablePath: process.env.CHROMIUM } },
  projects: VENDORS.flatMap((vendor) =>
    SEEDS.map((seed) => ({ name: `${vendor}-${seed ? `seed-${seed}` : 'plain'}`, use: { vendor, seed } })),
  ),
});
