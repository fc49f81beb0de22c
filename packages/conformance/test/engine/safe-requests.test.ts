import fc from 'fast-check';
import { expect, test } from 'vitest';
import { registry } from '../../src/apis/registry.ts';
import { contractOf } from '../../src/contract/built-in.ts';
import { operationOf } from '../../src/contract/contract.ts';
import { Secrets } from '../../src/engine/secrets.ts';
import { strayUrl, wireRequest } from '../../src/engine/wire-request.ts';
import { unknownId } from '../../src/values/unknown-id.ts';

const target = { url: 'http://127.0.0.1:1/soat', tenants: [{ token: 'sk_a+secret/key' }], headers: { 'X-Key': 'abc' } };
const deleting = (conversation_id: unknown) =>
  wireRequest(registry.soat, target, operationOf(contractOf('soat'), 'deleteConversation'), {
    path: { conversation_id },
  });

test('an id from the target never leads to another route', () => {
  expect(deleting('a/../b?c#d').url).toBe(`${target.url}/api/v1/conversations/a%2F..%2Fb%3Fc%23d`);
  for (const id of ['', '.', '..', undefined, {}]) expect(() => deleting(id)).toThrow('no usable conversation_id');
});

test("an unknown id keeps the real one's form, and is far from a counter's neighbours", () => {
  fc.assert(
    fc.property(fc.uuid(), fc.nat(1e6), (uuid, count) => {
      expect(unknownId(uuid)).toMatch(new RegExp(`^${uuid.slice(0, 24)}(?!${uuid.slice(24)})\\d{12}$`));
      expect(Number(unknownId(String(count)))).toBeGreaterThan(1e10);
      expect(unknownId(count)).toSatisfy((id) => id >= 2e9 && id < 2 ** 31);
    }),
    { seed: 1 },
  );
});

test.each([
  [{ link: 'http://127.0.0.1:5/hook/a' }, false],
  [{ tools: [{ url: 'https://127.0.0.1:5/{id}' }] }, false],
  [{ link: 'http://127.0.0.1:50/' }, true],
  [{ link: 'http://127.0.0.1:5@other.test/' }, true],
  [{ deep: [{ text: 'see ftp://other.test' }] }, true],
])("%j names a URL that is not a listener's: %s", (body, stray) => {
  expect(strayUrl({ body }, ['http://127.0.0.1:5/']) !== undefined).toBe(stray);
  expect(strayUrl({ rawBody: JSON.stringify(body).slice(0, -1) }, ['http://127.0.0.1:5']) !== undefined).toBe(stray);
});

test('a secret is hidden in each form that a target may echo it in', () => {
  const secrets = new Secrets('soat', target);
  const [{ token }] = target.tenants as [{ token: string }];
  const name = '${TURNWISE_SOAT_1_TOKEN}';
  expect(secrets.hide({ [token]: [`Bearer ${token}`, encodeURIComponent(token), btoa(token)] })).toEqual({
    [name]: [`Bearer ${name}`, name, name],
  });
  expect([secrets.hideHeader('abc'), secrets.hideText('abcdef')]).toEqual(['${TURNWISE_SOAT_HEADER_X_KEY}', 'abcdef']);
});
