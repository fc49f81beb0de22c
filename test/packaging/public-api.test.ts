import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { listings } from '../../scripts/public-api/index.js';

test.each(listings)('the public API of $name is as listed', { timeout: 180_000 }, ({ file, list }) => {
  expect(list(), 'If the change is meant, run "npm run refresh"').toBe(readFileSync(file, 'utf8'));
});
