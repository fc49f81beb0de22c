import { check } from '@turnwise/conformance';
import { expect, test } from 'vitest';
import { deployment, idsOf } from './against.ts';

test('one key alone passes, and each skipped rule names its field', async () => {
  const { url, tenants } = (await deployment('soat')).target;
  const config = { apis: { soat: { url, tenants: [{ token: tenants[0].token }] } } };
  const report = await check({ config, seed: 1, runs: 0 });

  expect([report.verdict, idsOf(report)]).toEqual(['passed', []]);
  const skipped = report.apis.soat!.rules.list.filter(({ status }) => status === 'skipped');
  expect(skipped.filter(({ reason }) => !/^Set (apis\.soat|listeners)\./.test(reason!))).toEqual([]);
  const needNoFixture = /stream-not-found|filter-by-actor|lists\/scoped|key-implies-project/;
  expect(skipped.filter(({ id }) => needNoFixture.test(id))).toEqual([]);
  expect(skipped.find(({ id }) => id === 'soat/chats/delete-removes')?.reason).toBe(
    'Set apis.soat.tenants[0].aiProviderId.',
  );
});
