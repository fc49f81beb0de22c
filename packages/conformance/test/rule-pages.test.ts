import { expect, test } from 'vitest';
import { rulePage } from '../scripts/rule-page.ts';
import { apiNames } from '../src/config/api-names.ts';

test.each(apiNames)('docs/rules/%s.md is fresh, or else "npm run refresh" rewrites it', async (api) => {
  await expect(rulePage(api)).toMatchFileSnapshot(`../../../docs/rules/${api}.md`);
});
