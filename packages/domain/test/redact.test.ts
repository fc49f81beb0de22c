import { expect, test } from 'vitest';
import { redact } from '../src/security/redact.ts';

test.each(['é/"k"', '%C3%A9%2F%22k%22', 'é/\\"k\\"', '\\u00e9/\\"k\\"', '\\u00e9\\/\\"k\\"'])('hides %s', (spelt) => {
  expect(redact(`${spelt} and ${spelt}`, ['é/"k"'])).toBe('[redacted] and [redacted]');
});

test('hides secrets that overlap, and leaves its own marks alone', () => {
  expect(redact('1 abcde 2', ['abc', 'cde', ''])).toBe('1 [redacted] 2');
  expect(redact('1 e 2', ['e', 'd', 'a', 'e'])).toBe('1 [redacted] 2');
});
