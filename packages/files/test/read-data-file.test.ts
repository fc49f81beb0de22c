import { mkdtempSync, readdirSync, readFileSync, rmSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, test } from 'vitest';
import { z } from 'zod';
import { isUserError, readDataFile, writeFileAtomic } from '../src/index.ts';

const folder = mkdtempSync(join(tmpdir(), 'turnwise-files-'));
afterAll(() => rmSync(folder, { recursive: true }));

const schema = z.strictObject({
  formatVersion: z.literal(1).optional(),
  tenants: z.array(z.strictObject({ token: z.string(), phone: z.string().optional() })),
  limits: z.strictObject({ port: z.number().int().optional(), on: z.boolean().optional() }).optional(),
  without: z.partialRecord(z.enum(['Tickets-List']), z.string()).optional(),
});

function read(name: string, content: string | Buffer, options = {}) {
  writeFileSync(join(folder, name), content);
  return readDataFile(join(folder, name), { kind: 'config', schema, env: {}, ...options });
}

async function refusal(...args: Parameters<typeof read>) {
  const error = await read(...args).catch((thrown) => thrown);
  expect(isUserError(error)).toBe(true);
  return error.message.replaceAll(join(folder, '/'), '');
}

describe.each([
  ['a.json', '{\n\t"tenants": [{ "token": "é" }]\n}\n'],
  ['a.yaml', 'tenants:\n  - token: é\n'],
])('%s', (name, clean) => {
  test.each([
    ['a byte-order mark', `\uFEFF${clean}`],
    ['CRLF', clean.replaceAll('\n', '\r\n')],
    ['bare CR', clean.replaceAll('\n', '\r')],
    ['UTF-16', Buffer.from(`\uFEFF${clean}`, 'utf16le')],
  ])('reads the same with %s', async (_kind, content) => {
    expect(await read(name, content)).toEqual({ tenants: [{ token: 'é' }] });
  });
});

test('accepts comments and trailing commas in JSON, and keeps __proto__ as a key', async () => {
  expect(await read('a.json', '// ours\n{ "tenants": [], }')).toEqual({ tenants: [] });
  const data = await read('a.json', '{"__proto__": {"a": 1}}', { schema: undefined });
  expect(JSON.stringify(data)).toBe('{"__proto__":{"a":1}}');
});

test('keeps the spelling of text that looks like a number, through a merge too', async () => {
  const { tenants } = await read('a.yaml', 'tenants:\n- &a { token: 007, phone: +15550100 }\n- <<: *a\n  token: 1e3');
  expect(tenants).toEqual([
    { token: '007', phone: '+15550100' },
    { token: '1e3', phone: '+15550100' },
  ]);
});

test('fills in variables as values, never as syntax', async () => {
  const yaml = 'tenants:\n- token: ${A}-$${A}\nlimits:\n  port: ${PORT:-80}\n  on: ${ON}\nwithout:\n';
  expect(await read('a.yaml', yaml, { env: { A: '": $& ${ON}', ON: 'true' } })).toEqual({
    tenants: [{ token: '": $& ${ON}-${A}' }],
    limits: { port: 80, on: true },
    without: {},
  });
  expect(await read('a.yaml', 'a: ${A}', { schema: undefined, env: false })).toEqual({ a: '${A}' });
});

test.each([
  [
    'a.yaml',
    'tenants:\n  - phone: x\n    tokne: sk_1',
    'a.yaml:3: tenants[0].tokne: Unknown key. Did you mean "token"?',
  ],
  ['a.json', '{"tenants": [],\n"Limits":\n{}}', 'a.json:2: Limits: Unknown key. Did you mean "limits"?'],
  ['a.yaml', '\ntenants:\n  - phone: x', 'a.yaml:3: tenants[0].token: This key is missing. Add it, as text.'],
  ['a.yaml', 'tenants: sk_1', 'a.yaml:1: tenants: This must be a list, not text.'],
  ['a.yaml', 'tenants: []\ntenants: []', 'a.yaml:2: The key "tenants" is already on line 1. Keep one of the two.'],
  ['a.json', '{"a": 1,\n"a": 2}', 'a.json:2: The key "a" is already on line 1. Keep one of the two.'],
  ['a.json', '{"a": 1\n"b": 2}', 'a.json:2: Not valid JSON at column 1. A comma is missing before this.'],
  ['a.yaml', 'limits:\n\tport: 1', 'a.yaml:2: Not valid YAML. Indent with spaces, not tabs.'],
  ['a.yaml', 'a: 1\n---\nb: 2', 'a.yaml:2: A second YAML document starts here. Keep one in the file.'],
  ['a.yaml', '# nothing\n', 'a.yaml: The config file is empty. Fill it in, as JSON or YAML.'],
  [
    'a.yaml',
    'tenants: []\nwithout:\n  Ticket-List: x',
    'a.yaml:3: without.Ticket-List: Unknown key. Did you mean "Tickets-List"?',
  ],
  [
    'a.yaml',
    'formatVersion: 2\nother: 1',
    'a.yaml:1: formatVersion: This is format 2, and this Turnwise reads up to 1. Upgrade Turnwise.',
  ],
])('explains %s holding %j', async (name, content, message) => {
  expect(await refusal(name, content)).toBe(message);
});

test.each([
  ['```json\n{}\n```', 'a.yaml:1: This line is a Markdown fence.'],
  ['formatVersion:\u00A01\ntenants: []', 'a.yaml:1: This line has a no-break space'],
  ['tenants: []\nlimits:\n\u00A0\u00A0port: 1', 'This key has a no-break space'],
])('names what pasting did to %j', async (content, message) => {
  expect(await refusal('a.yaml', content)).toContain(message);
});

test('reads a quoted format version', async () => {
  expect(await read('a.json', '{"formatVersion": "1", "tenants": []}')).toEqual({ formatVersion: 1, tenants: [] });
});

test('names an unset variable once, with the nearest that is set', async () => {
  expect(await refusal('a.yaml', 'tenants: []\nlimits:\n  port: ${MY_PROT}', { env: { MY_PORT: '1' } })).toBe(
    'a.yaml:3: limits.port: The environment variable MY_PROT is not set. Set it, or did you mean MY_PORT?',
  );
});

test.each([
  ['a.yaml', 'tenants: [{token:sk_secret}]'],
  ['a.yaml', 'tenants:\n- token: *sk_secret'],
  ['a.yaml', 'tenants:\n- token: !sk_secret'],
  ['a.yaml', 'tenants:\n- token: "a" sk_secret'],
  ['a.json', '{"tenants": [{"token": sk_secret}]}'],
  ['a.json', '{"formatVersion": "sk_secret"}'],
])('quotes no value from %s holding %j', async (name, content) => {
  expect(await refusal(name, content)).not.toContain('sk_secret');
});

const ladder = (rung: (below: string) => string) =>
  Array.from({ length: 40 }, (_, n) => `a${n}: &a${n} ${n ? rung(`*a${n - 1}`) : '{ x: 1 }'}`).join('\n');

test.each([
  ['size', 'a.json', ' '.repeat(5 * 2 ** 20), '4 MiB at most'],
  ['JSON nesting', 'a.json', '['.repeat(1e6), '100 levels'],
  ['YAML nesting', 'a.yaml', '['.repeat(1e6), '100 levels'],
  ['YAML block nesting', 'a.yaml', '- '.repeat(1e5), '100 levels'],
  ['aliases', 'a.yaml', ladder((below) => `[${below}, ${below}]`), 'Aliases repeat'],
  ['merged aliases', 'a.yaml', ladder((below) => `{ <<: [${below}, ${below}] }`), 'Aliases repeat'],
  ['circular aliases', 'a.yaml', 'a: &a [*a]', 'holds itself'],
])('refuses a file past the limit on %s', async (_limit, name, content, message) => {
  expect(await refusal(name, content)).toContain(message);
});

test('explains a missing file and a folder', async () => {
  await expect(readDataFile(join(folder, 'none'), { kind: 'world' })).rejects.toThrow(/world file .*no such file/);
  await expect(readDataFile(folder, { kind: 'world' })).rejects.toThrow('it is a folder');
});

test('writes through a link, keeps the mode and leaves no temporary file', async () => {
  const [file, link] = [join(folder, 'new/file'), join(folder, 'new/link')];
  await writeFileAtomic(file, 'one', { mode: 0o600 });
  symlinkSync(file, link);
  await writeFileAtomic(link, 'two');
  expect(readFileSync(file, 'utf8')).toBe('two');
  expect(statSync(file).mode & 0o777).toBe(0o600);
  expect(readdirSync(join(folder, 'new'))).toEqual(['file', 'link']);
  await expect(writeFileAtomic(join(file, 'below'), 'x')).rejects.toThrow('is a file, not a folder');
});
