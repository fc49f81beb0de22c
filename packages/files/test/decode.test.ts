import { expect, test } from 'vitest';
import { decodeText, isUserError, UserError } from '../src/decode.ts';

const text = 'phone,name\r\n+15550100,Zoë 山田 😀 \uFFFD\r\n';
const le = (value: string) => Buffer.from(value, 'utf16le');

test.each([
  ['UTF-8', Buffer.from(text)],
  ['UTF-8 with a mark', Buffer.from(`\uFEFF${text}`)],
  ['UTF-8 with two marks', Buffer.from(`\uFEFF\uFEFF${text}`)],
  ['UTF-16LE with a mark', le(`\uFEFF${text}`)],
  ['UTF-16BE with a mark', le(`\uFEFF${text}`).swap16()],
  ['UTF-16LE', le(text)],
  ['UTF-16BE', le(text).swap16()],
])('reads %s', (_name, bytes) => {
  expect(decodeText(bytes)).toBe(text);
});

test('names the line of a byte from a legacy code page', () => {
  const bytes = Buffer.concat([Buffer.from('é \uFFFD\r\nb\r\n'), Buffer.from('Zoë x\nd', 'latin1')]);
  expect(() => decodeText(bytes)).toThrow('Line 3 is not valid UTF-8 text. Save the file as UTF-8.');
});

test('refuses a file that is cut inside a character, and a binary one', () => {
  expect(() => decodeText(Buffer.from('a\n山').subarray(0, 4))).toThrow('Line 2 is not valid UTF-8');
  expect(() => decodeText(Buffer.from('PK\x03\x04\0\0\0\0'))).toThrow('binary data');
});

test("recognises a user's error from another copy of the class", () => {
  const { code } = new UserError('x');
  expect(isUserError(Object.assign(new Error('x'), { code }))).toBe(true);
  expect(isUserError(new Error('x'))).toBe(false);
});
