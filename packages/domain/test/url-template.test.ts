import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fillUrl } from '../src/agent/url-template.ts';
import { OutboundError } from '../src/ports/outbound.ts';

test('fills the path and the query, and drops the fragment', () => {
  expect(fillUrl('https://a.test/x/{id}.json?q={id}#{id}', () => 'é/&')).toBe(
    'https://a.test/x/%C3%A9%2F%26.json?q=%C3%A9%2F%26',
  );
  expect(fillUrl('https://a.test?q={id}', () => '..')).toBe('https://a.test?q=..');
});

test.each([
  ['https://{a}/x', 'b.test'],
  ['https://a.test{a}', '.b.test'],
  ['https://a.test:{a}/', '81'],
  ['https:/{a}', 'b.test'],
  ['https://a.test/x/{a}', '..'],
  ['https://a.test/x/{a}', ''],
  ['https://a.test/x/{a}{a}', '.'],
  ['https://a.test/x\\%{a}%{a}', '2e'],
])('refuses %s with "%s"', (template, value) => {
  expect(() => fillUrl(template, () => value)).toThrow(OutboundError);
});

test('no value changes the host or the shape of the path', () => {
  const text = (...pieces: string[]) => fc.string({ unit: fc.constantFrom(...pieces), maxLength: 3 });
  const beside = text('.', '%', '%2e', 'x', '{a}');
  const value = text('.', '/', '\\', '2e', '%', '?', '#', '@', '\t', '\ud800');
  const staysPut = fc.property(beside, beside, value, (before, after, value) => {
    try {
      const url = fillUrl(`https://a.test/in/${before}{a}${after}/out`, () => value);
      return /^https:\/\/a\.test\/in\/[^/?#]+\/out$/.test(new URL(url).href);
    } catch (error) {
      return error instanceof OutboundError;
    }
  });
  fc.assert(staysPut, { seed: 1, numRuns: 3000 });
});
