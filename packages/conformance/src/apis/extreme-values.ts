import { asWritten, type Call, type Details, type RuleContext, type RuleResponse } from '../packs/authoring.ts';

/** For the `also` of a rule that writes extreme values. */
export const valueRules = [
  'requests/extreme-accepted',
  'values/keys-kept',
  'values/text-kept',
  'values/whitespace-kept',
];

/** A place where a caller's value is stored: how to write one, and how to read it back. */
export interface Store<Value> extends Pick<Details, 'rule' | 'cause'> {
  subject: string;
  write(value: Value): Call | Promise<Call>;
  read(written: RuleResponse): Promise<unknown>;
}

/** A server may refuse an extreme value, with a warning. If it acknowledges one, it has to keep it. */
export function roundTrip<Value>(
  t: Pick<RuleContext, 'part' | 'expect' | 'verify'> & {
    send(operation: never, request: Call[1]): { response(): Promise<RuleResponse> };
  },
  { subject, write, read, ...details }: Store<Value>,
  label: string,
  value: Value,
): Promise<void> {
  return t.part(`${subject} ${label}`, async () => {
    const [operation, request] = await write(value);
    const answer = await t.send(operation as never, { ...request, about: label, anyRefusal: true }).response();
    const refused = `${operation} answered ${answer.summary} to valid ${subject} (${label}).`;
    if (!t.verify(answer.ok, refused, { rule: 'requests/extreme-accepted', cause: label })) return;
    const differs = `The ${subject} (${label}) read back differently.`;
    t.expect.soft(await read(answer), differs, { operation, ...details }).toEqual(asWritten(subject, value));
    if (label === 'padded') t.verify(true, { rule: 'values/whitespace-kept' });
  });
}
