import fc from 'fast-check';
import { expect, test } from 'vitest';
import { noAddress } from '../../src/apis/elva/safety.ts';
import { registry } from '../../src/apis/registry.ts';
import { contractOf } from '../../src/contract/built-in.ts';
import { operationOf } from '../../src/contract/contract.ts';

// These URLs are only judged. Nothing is sent.
const own = 'https://127.0.0.1:5';
const sendMessage = operationOf(contractOf('elva'), 'sendMessage');
const why = (call: object, listeners = [own]) => registry.elva.unsafe!(sendMessage, call, {} as any, listeners);
const withUrl = (url: unknown) => ({ body: { message: 'Hi', customTools: [{ name: 'a', url }] } });

const pieces = [
  'https:',
  'http:',
  '//',
  '/',
  '\\',
  '@',
  '#',
  '?',
  '.',
  '..',
  ' ',
  '\t',
  '0',
  ':6',
  '{id}',
  '%2e',
  'other.test',
];
const nearMiss = fc
  .tuple(fc.array(fc.constantFrom(...pieces), { maxLength: 2 }), fc.array(fc.constantFrom(...pieces), { maxLength: 5 }))
  .map(([before, after]) => [...before, own, ...after].join(''));

test("a URL that goes through has a listener's host, whatever fills its placeholders", () => {
  let passed = 0;
  const property = fc.property(fc.oneof(nearMiss, fc.webUrl(), fc.string()), (url) => {
    if (why(withUrl(url)) !== undefined) return;
    passed++;
    expect(new URL(url.replaceAll('{id}', '@other.test')).host).toBe('127.0.0.1:5');
  });
  fc.assert(property, { seed: 1, numRuns: 10_000 });
  expect(passed).toBeGreaterThan(10);
});

test("another's address is stopped wherever it stands, in any type and in broken JSON", () => {
  const stranger = fc.oneof(
    fc.webUrl(),
    fc.domain(),
    fc.nat(),
    fc.constantFrom<unknown>('https:other.test', '//other.test', 'not-a-uri', true, ['other.test'], {
      href: 'other.test',
    }),
  );
  const sound = { url: `${own}/inbox/1` };
  const placements = fc.constantFrom<(url: unknown) => unknown>(
    (url) => [{ url }],
    (url) => [sound, { url }],
    (url) => ({ url }),
    (url) => [[{ url }]],
  );
  const property = fc.property(stranger, placements, fc.boolean(), (url, place, raw) => {
    const body = { message: 'Hi', customTools: place(url) };
    expect(why(raw ? { rawBody: JSON.stringify(body).slice(0, -1) } : { body })).toMatch(/tool URL/);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each([
  `${own}/inbox/1/{id}/x?shop=7`,
  'http://127.0.0.1:5/inbox/1',
  noAddress.text,
  noAddress.object,
  null,
  undefined,
])('the url %j goes through', (url) => expect(why(withUrl(url))).toBeUndefined());

test("a URL stays under a tunnel's prefix, and with no listener none goes through", () => {
  const tunnel = ['https://tunnel.test/ours'];
  expect(why(withUrl('https://tunnel.test/ours/inbox/1'), tunnel)).toBeUndefined();
  for (const path of ['/ours/../theirs', '/ours/%2e%2e/theirs', '/ours-too/x', '/theirs'])
    expect(why(withUrl(`https://tunnel.test${path}`), tunnel)).toMatch(/tool URL/);
  expect(why(withUrl(`${own}/inbox/1`), [])).toMatch(/tool URL/);
});
