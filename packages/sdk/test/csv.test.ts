import { TurnwiseError } from '@turnwise/sdk';
import { type BatchFileOptions, readBatchRows } from '@turnwise/sdk/velents/csv';
import { describe, expect, test } from 'vitest';

const clean = 'phone,first_name,note\n+12025550143,Zoë,"Two, ""big""\nparcels"\n+966501234567,منى,007\n';
const rows = [
  { phone: '+12025550143', values: { first_name: 'Zoë', note: 'Two, "big"\nparcels' } },
  { phone: '+966501234567', values: { first_name: 'منى', note: '007' } },
];
const delimited = (mark: string) => clean.replace(/,(?! )/g, mark);
const phoneOf = (cell: string, options?: BatchFileOptions) => readBatchRows(`phone;x\n${cell};1`, options);

describe('a file reads the same as the clean one', () => {
  test.each([
    ['as text', clean],
    ['as an ArrayBuffer', new TextEncoder().encode(clean).buffer],
    ['with a byte-order mark', Buffer.from(`\uFEFF${clean}`)],
    ['with a byte-order mark in its text', `\uFEFF${clean}`],
    ['in UTF-16', Buffer.from(`\uFEFF${delimited('\t')}`, 'utf16le')],
    ['in big-endian UTF-16 with no mark', Buffer.from(clean, 'utf16le').swap16()],
    ['with CRLF', clean.replaceAll('\n', '\r\n')],
    ['with CR', clean.replaceAll('\n', '\r')],
    ['with semicolons', delimited(';')],
    ['with tabs', delimited('\t')],
    ['with a sep= line', `sep=;\n${delimited(';')}`],
    ['with spaces around its commas', delimited(' , ')],
    ['with Phone as a heading', clean.replace('phone', 'Phone')],
    ['with a quoted, longer heading', clean.replace('phone', '"PHONE NUMBER"')],
    ['with Mobile as a heading', clean.replace('phone', 'Mobile No.')],
    ['with an Arabic heading', clean.replace('phone', '\u200Fرقم الجوال')],
    ['under a title that could be a heading', `Mobile\n${clean}`],
    ['under a title', `Phone list, March, final, really\n\n${delimited(';')}`],
    ['with empty rows', `\n${clean.replace('\n+9', '\n\n,,\n  \n+9')},,\n\n`],
    ['with empty columns', `,phone,first_name,note,\n,${clean.slice(22).replace('\n+9', ',\n,+9')}`],
    ['with its header repeated', clean.replace('\n+9', '\nphone,first_name,note\n+9')],
  ])('%s', (_, file) => {
    expect(readBatchRows(file)).toEqual({ rows, errors: [] });
  });

  test("with headings as people write them, given the agent's keys", () => {
    const file = clean.replace('first_name,note', 'First Name,NOTE');
    expect(readBatchRows(file, { valueKeys: ['note', 'first_name', 'unused'] }).rows).toEqual(rows);
  });

  test("with columns of somebody's notes, given the agent's keys", () => {
    const file = clean.replace('note', 'note,Remarks,Done').replace('007', '007,call late,yes');
    expect(readBatchRows(file, { valueKeys: ['first_name', 'note'] })).toEqual({ rows, errors: [] });
  });

  test('in a code page that the caller names', () => {
    const file = Buffer.from('name,phone\nZoë,+12025550143', 'latin1');
    expect(readBatchRows(file, { encoding: 'windows-1252' }).rows).toEqual([{ ...rows[0], values: { name: 'Zoë' } }]);
  });
});

describe('a phone', () => {
  test.each([
    '+44 20 7946 0958',
    '+44-20-7946-0958',
    '+44 (20) 7946.0958',
    '+44 (0)20 7946 0958',
    '0044 20 7946 0958',
    '\u202A+44\u00A020\u20117946–0958\u202C',
    '\u061C+44 20 7946\u2060 0958\u061C',
    '+44 020 7946 0958',
    '+٤٤٢٠٧٩٤٦٠٩٥٨',
    '＋４４２０７９４６０９５８',
    "'+442079460958",
    '="+442079460958"',
  ])('typed as %j is normalised', (cell) => {
    expect(phoneOf(cell).rows[0]?.phone).toBe('+442079460958');
  });

  test.each([
    ['1.55512E+10', 'turned into a number by a spreadsheet'],
    ['1,55512e10', 'turned into a number by a spreadsheet'],
    ['15551234567.0', 'worked out as a number'],
    ['-5244', 'worked out as a number'],
    ['020 7946 0958', 'has no country code'],
    ['+1 202 555 0143 ext. 2', 'is not a phone number'],
    ['+12025550143 / +12025550144', 'is not a phone number'],
    ['+123', 'is not a phone number'],
    ['501234567', 'no valid number under the country code 501'],
    ['+966 50 123 456', 'no valid number under the country code 966'],
    ['+1 123 555 0143', 'no valid number'],
    ['+999 1234 5678', 'is not a phone number of any country'],
    ['+49 30 123456/57', 'is not a phone number'],
    ['1-800-FLOWERS', 'is not a phone number'],
    ['', 'is empty'],
  ])('written as %j is never dialled', (cell, cause) => {
    expect(phoneOf(cell, { assumePlus: true })).toEqual({
      rows: [],
      errors: [{ row: 2, message: expect.stringContaining(cause) }],
    });
  });

  test('without a plus sign is dialled only if the caller vouches for its country code', () => {
    expect(phoneOf('12025550143').errors[0]?.message).toContain('has no plus sign');
    expect(phoneOf('12025550143', { assumePlus: true }).rows[0]?.phone).toBe('+12025550143');
  });
});

test('errors have the row that a spreadsheet shows, and leave the other rows alone', () => {
  const result = readBatchRows(`Title\n\n${clean}\n1.55512E+10,Al\n+12025550144,Smith, Jo,x\n+12025550145\n`);
  expect(result.rows).toEqual([...rows, { phone: '+12025550145', values: {} }]);
  expect(result.errors).toEqual([
    { row: 7, message: expect.stringMatching(/^Row 7: the phone "1.55512E\+10" was turned/) },
    { row: 8, message: expect.stringMatching(/^Row 8: column 4 has a value but no heading/) },
  ]);
});

test('a heading such as __proto__ is a key like any other', () => {
  expect(JSON.stringify(readBatchRows('phone,__proto__\n+12025550143,x').rows[0]?.values)).toBe('{"__proto__":"x"}');
});

test.each([
  ['', 'The file is empty'],
  ['name,city\nAl,Oslo', 'no column headed "phone"'],
  ['Mobile,Telephone\n', 'Name one in phoneColumn'],
  ['phone,Phone\n', 'two "Phone" columns'],
  ['phone,frist_name\n', 'rename it to one of: first_name'],
  ['phone,first_name\n+12025550143,"Al\n', 'Row 2 has a quotation mark out of place'],
  ['phone,first_name\n+12025550143,"Al\n+12025550144,"Bo"\n', 'Row 2 has a quotation mark out of place'],
  [Buffer.from('phone,first_name\n+12025550143,Zoë', 'latin1'), /Line 2 is not valid UTF-8.*encoding option/],
  [Buffer.from(clean, 'utf16le').toString(), 'Pass the bytes'],
  [Buffer.from('PK\x03\x04'), 'is a workbook'],
  [new Blob([clean]) as any, 'arrayBuffer()'],
  [Buffer.alloc(10 * 2 ** 20 + 1), 'larger than 10 MB'],
])('file %# is refused as a whole', (file, words) => {
  const read = () => readBatchRows(file, { valueKeys: ['first_name'] });
  expect(read).toThrow(TurnwiseError);
  expect(read).toThrow(words);
});

describe('a phone without a country code', () => {
  test.each([
    ['0501234567', 'SA', '+966501234567'],
    ['501234567', 'sa', '+966501234567'],
    ['966501234567', 'SA', '+966501234567'],
    ['00442079460958', 'SA', '+442079460958'],
    ['+442079460958', 'SA', '+442079460958'],
    ['011 44 20 7946 0958', 'US', '+442079460958'],
    ['06 1234 5678', 'IT', '+390612345678'],
  ])('%s in %s is %s', (cell, defaultCountry, phone) => {
    expect(phoneOf(cell, { defaultCountry }).rows[0]?.phone).toBe(phone);
  });

  test('is refused if it is no number there, or could be of two countries', () => {
    expect(phoneOf('971501234567', { defaultCountry: 'SA' }).errors[0]?.message).toContain('no valid number of SA');
    const both = phoneOf('6562345678', { defaultCountry: 'US', assumePlus: true });
    expect(both.errors[0]?.message).toContain('could be +6562345678 or +16562345678');
    expect(() => phoneOf('1', { defaultCountry: 'KSA' })).toThrow('two-letter ISO code');
  });
});

test("a number that is kept for fiction passes, as in Velents' own examples", () => {
  expect(phoneOf('+1 555 123 4567').rows[0]?.phone).toBe('+15551234567');
});

test('the same phone in two rows is called once, unless the caller allows it', () => {
  const file = 'phone,name\n+966501234567,Al\n050 123 4567,Bo';
  expect(readBatchRows(file, { defaultCountry: 'SA' })).toEqual({
    rows: [{ phone: '+966501234567', values: { name: 'Al' } }],
    errors: [{ row: 3, message: expect.stringContaining('is in row 2 too') }],
  });
  expect(readBatchRows(file, { defaultCountry: 'SA', allowDuplicates: true }).rows).toHaveLength(2);
});

test("the phone's column is the one named, or else the template's, and never a value that reads like a heading", () => {
  const file = 'Mobile,Phone,Ring\n+12025550141,+12025550142,+12025550143';
  expect(readBatchRows(file).rows[0]?.phone).toBe('+12025550142');
  expect(readBatchRows(file, { phoneColumn: 'ring' }).rows[0]?.phone).toBe('+12025550143');
  expect(() => readBatchRows(file, { phoneColumn: 'Fax' })).toThrow('no column headed "Fax"');
  expect(readBatchRows('Mobile,via\n+12025550141,phone').rows).toEqual([
    { phone: '+12025550141', values: { via: 'phone' } },
  ]);
});

describe.each(['first', 'last'])('with the phone %s', (place) => {
  const line = (phone: string, name: string) => (place === 'first' ? `${phone},${name}` : `${name},${phone}`);
  const fileOf = (names: string[]) =>
    [line('phone', 'name'), ...names.map((name, at) => line(`+1202555010${at}`, name))].join('\n');

  test.each([0, 6])('a quotation that closes by chance, %i rows apart, swallows no row', (between) => {
    const names = ['"Al', ...Array(between).fill('Cy'), 'Bo 5"', '"Two\nlines"'];
    const { rows, errors } = readBatchRows(fileOf(names));
    expect(errors).toEqual([{ row: 2, message: expect.stringContaining('quotation mark out of place') }]);
    expect(rows.map(({ values }) => values.name)).toEqual([...names.slice(1, -1), 'Two\nlines']);
  });

  test('a note of several lines may hold dates and a phone', () => {
    const name = '2026-01-05, called\n+12025550199\ntry later, 2026-02-01';
    expect(readBatchRows(fileOf([`"${name}"`]))).toEqual({
      rows: [{ phone: '+12025550100', values: { name } }],
      errors: [],
    });
  });
});

test('windows-1252 has its own characters, and a byte-order mark overrules it', () => {
  const start = 'phone,note\n+12025550143,';
  const files = [
    Buffer.from(`${start}\x93\x805\x94`, 'latin1'),
    Buffer.from(`\uFEFF${start}“€5”`),
    Buffer.from(`\uFEFF${start}“€5”`, 'utf16le'),
  ];
  for (const file of files) expect(readBatchRows(file, { encoding: 'windows-1252' }).rows[0]?.values.note).toBe('“€5”');
});
