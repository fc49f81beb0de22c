import fc from 'fast-check';
import { expect, test } from 'vitest';
import { registry } from '../../src/apis/registry.ts';
import { conversationsIn, noLink } from '../../src/apis/velents/outbound/safety.ts';
import { queryOf } from '../../src/apis/velents/tickets/list.ts';
import { contractOf } from '../../src/contract/built-in.ts';
import { operationOf } from '../../src/contract/contract.ts';

const sandboxPhone = '+12025550143';
const operation = (id: string) => operationOf(contractOf('velents'), id);
const why = (id: string, call: object, target: object = { sandboxPhone }) =>
  registry.velents.unsafe?.(operation(id), call, target as any, []);

const stranger = fc.oneof(
  fc.stringMatching(/^\+?[0-9]{1,15}$/).filter((phone) => phone !== sandboxPhone),
  fc.nat(),
  fc.constantFrom<unknown>(`${sandboxPhone}1`, sandboxPhone.slice(0, -1), '٠١٢٣', ['+15550100'], { number: 911 }),
);

const placements: ((phone: unknown) => [string, unknown])[] = [
  (phone) => ['dispatch', { channel_id: 2, phone }],
  (phone) => ['dispatch', { phone }],
  (phone) => ['dispatch', { channel_id: 2, phone: sandboxPhone, values: { order: { customerPhone: phone } } }],
  (phone) => ['createBatch', { channel_id: 3, name: 'a', rows: [{ phone: sandboxPhone }, { phone }] }],
  (phone) => ['createBatch', { rows: { phone } }],
  (phone) => ['createBatch', [{ phone }]],
];

test("a stranger's phone is stopped wherever it stands, in broken JSON too", () => {
  const property = fc.property(stranger, fc.constantFrom(...placements), fc.nat(2), (phone, place, cut) => {
    const [id, body] = place(phone);
    const call = cut === 0 ? { body } : { rawBody: JSON.stringify(body).slice(0, -cut) };
    expect(why(id, call)).toMatch(/phone/);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
  expect(why('createBatch', { body: { rows: ['+15550100'] } })).toMatch(/phone/);
});

test('the sandbox number and a phone with no digits go through', () => {
  expect(why('dispatch', { body: { channel_id: 2, phone: sandboxPhone, values: { order: 7 } } })).toBeUndefined();
  expect(why('createBatch', { body: { channel_id: 2, name: 'a1', rows: [{ phone: 'none' }] } })).toBeUndefined();
  expect(why('createTicket', { body: { subject: 'Call 555 0100' } })).toBeUndefined();
});

test('with no sandbox number, only a request that breaks the schema goes through', () => {
  expect(why('dispatch', { body: { channel_id: 2, phone: 'none' } }, {})).toBe('Set apis.velents.sandboxPhone.');
  expect(why('dispatch', { body: { phone: sandboxPhone } }, {})).toMatch(/phone/);
  expect(why('dispatch', { body: { phone: 'none' } }, {})).toBeUndefined();
});

test.each([['hooks.invalid/x'], ['//hooks.invalid'], ['not-a-uri'], [12345], [['hooks.invalid']]])(
  'the link %j, in which a lenient client could find a host, is stopped',
  (link) => {
    expect(why('dispatch', { body: { phone: sandboxPhone, webhook: { link } } })).toMatch(/webhook/);
    expect(why('dispatch', { body: { phone: sandboxPhone, webhook: link } })).toMatch(/webhook/);
    expect(why('dispatch', { body: { phone: sandboxPhone, webhook: { link: noLink } } })).toBeUndefined();
  },
);

test('each row that can be dialled counts against the allowance', () => {
  const rows = [{ phone: sandboxPhone }, { phone: 'none' }, { phone: sandboxPhone }];
  expect(conversationsIn({ body: { rows } })).toBe(2);
  expect(conversationsIn({ rawBody: `{"phone":"${sandboxPhone}"` })).toBe(1);
});

test.each([
  ['http://target.invalid/v/Company/Support/Tickets?page=2', { page: '2' }],
  ['?cursor=a%2Bb', { cursor: 'a+b' }],
  [{ href: '/Company/Support/Tickets/?page=3' }, { page: '3' }],
  ['http://elsewhere.invalid/Company/Support/Tickets?page=2', { page: '2' }],
  ['http://elsewhere.invalid/collect?page=2', undefined],
  ['/Company/TenantAuth/me', undefined],
  ['http://[', undefined],
  [7, undefined],
  [null, null],
])('of the link %j, only the query %j is used', (link, query) => {
  expect(queryOf(link, 'http://target.invalid/v')).toEqual(query);
});
