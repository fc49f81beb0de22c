import { broken, type RuleContext, rulesFor } from '../../packs/authoring.ts';

export type Context = RuleContext<'velents'>;
export const rule = rulesFor<'velents'>();

export const prose = '#/info/description';
export const schemas = '#/components/schemas';

/** The ability that each support operation needs. */
export const abilities = {
  getTenant: 'Tenant-Show',
  createTicket: 'Tickets-Create',
  listTickets: 'Tickets-List',
  getTicket: 'Tickets-Show',
  sendMessage: 'Conversations-Send',
  getHistory: 'Tickets-History',
} as const;

export const support = Object.keys(abilities) as (keyof typeof abilities)[];
export const hasBody = (operation: string): boolean => operation === 'createTicket' || operation === 'sendMessage';

/** A support answer's payload. Its absence or wrong type has been reported already, and ends the check. */
export function dataOf<T>(t: Context, body: { data?: T }): NonNullable<T> {
  return [body?.data].flat().some((part) => part === broken) ? t.stop() : (body?.data ?? t.stop());
}

/** A field that may be absent or of the wrong type. */
export const textOf = (value: unknown): string | undefined => (typeof value === 'string' ? value : undefined);

/** The texts of `unique` in a value. They tell whose it is, wherever it turns up. */
export const marksIn = (value: unknown): string[] =>
  JSON.stringify(value)?.match(/turnwise-[0-9a-f]{6}-[0-9a-z]{3,}/g) ?? [];

/** Whether a value holds something that was written elsewhere than in `own`. */
export const isForeign = (value: unknown, own: unknown): boolean =>
  marksIn(value).some((mark) => !marksIn(own).includes(mark));

export function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return undefined;
  }
}
