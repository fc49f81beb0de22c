import { TurnwiseError } from '@turnwise/sdk';
import { readBatchRows } from '@turnwise/sdk/velents/csv';
import { describe, expect, test } from 'vitest';

const clean = 'phone,first_name,note\n+12025550143,Zoë,"Two, ""big""\nparcels"\n+966501234567,منى,007\n';
const rows = [
  { phone: '+12025550143', values: { first_name: 'Zoë', note: 'Two, "big"\nparcels' } },
  { phone: '+966501234567', values: { first_name: 'منى', note: '007' } },
];
const delimited = (mark: string) => clean.replace(/,(?! )/g, mark);
const phoneOf = (cell: string, assumePlus?: boolean) => readBatchRows(`phone;x\n${cell};1`, { assumePlus });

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
    ['', 'is empty'],
  ])('written as %j is never dialled', (cell, cause) => {
    expect(phoneOf(cell, true)).toEqual({ rows: [], errors: [{ row: 2, message: expect.stringContaining(cause) }] });
  });

  test('without a plus sign is dialled only if the caller vouches for its country code', () => {
    expect(phoneOf('12025550143').errors[0]?.message).toContain('has no plus sign');
    expect(phoneOf('12025550143', true).rows[0]?.phone).toBe('+12025550143');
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
