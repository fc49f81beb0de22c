import { readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { fixture } from './fixtures.ts';
import { namesIn } from './names.ts';

// test/packaging holds the listings to the build.
test('no name or flag of the release has left the listings', () => {
  const released = readFileSync(fixture('names.txt'), 'utf8').trimEnd().split('\n');
  const listed = new Set(namesIn(fileURLToPath(new URL('../packaging/listings', import.meta.url))));
  expect(released).toEqual(expect.arrayContaining(['turnwise check --seed', '@turnwise/sdk ApiError', 'sdk .status']));
  expect(released.filter((name) => !listed.has(name))).toEqual([]);
});
