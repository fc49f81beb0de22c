import { defineConfig } from 'vitest/config';
import quick from './vitest.config.js';

export default defineConfig({
  ...quick,
  test: { include: ['test/slow/**/*.test.ts'], maxWorkers: '100%', testTimeout: 600_000, hookTimeout: 600_000 },
});
