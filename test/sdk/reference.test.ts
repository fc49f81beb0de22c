import { expect, test } from 'vitest';
import { referencePages } from './print-reference.ts';

test.each(Object.entries(referencePages()))('the reference page of %s is up to date', async (name, text) => {
  await expect(`${text}\n`, 'Run "npm run refresh"').toMatchFileSnapshot(`../../docs/sdk/reference/${name}.md`);
});
