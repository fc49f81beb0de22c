import { expect, test } from 'vitest';
import { deployment } from './against.ts';

/** What a run sends, but for ids and marks, which are fresh each time. */
async function requestsUnder(seed: number): Promise<string[]> {
  const sent: string[] = [];
  const { run } = await deployment('soat', ({ operation, text }, next) => {
    sent.push(`${operation} ${text.replace(/turnwise-\w+-\w+|\b[a-z]{3,4}_[\w-]{12,}/g, '…')}`);
    return next();
  });
  await run({ seed, rules: ['soat/tags/patch-merges'], runs: 3 });
  return sent.sort();
}

test('a seed repeats its requests, and another seed sends others', async () => {
  const first = await requestsUnder(5);
  expect(await requestsUnder(5)).toEqual(first);
  expect(await requestsUnder(6)).not.toEqual(first);
});
