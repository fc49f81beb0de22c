import { Refusal } from '@turnwise/domain';
import { leavingOut, mapDescribed } from './json.ts';
import type { OpenPoint, Variation } from './variation.ts';

const HOUR_MS = 3_600_000;
const PIECE = /.{1,3}/gsu;
// These hold what a caller wrote, which must read back as it was.
const WRITTEN = ['metadata', 'contents', 'segments'];

const extraFields: Variation = {
  name: 'extra-fields',
  body: (body, route, status) =>
    mapDescribed(body, route, status, (object, { path }) =>
      path.some((name) => WRITTEN.includes(name)) ? object : { _revision: 1, ...object },
    ),
};

const absentNulls: Variation = {
  name: 'absent-nulls',
  body: leavingOut((_name, value, path) => value === null && !path.some((name) => WRITTEN.includes(name))),
};

function times(name: string, show: (ms: number) => string): Variation {
  const isMoment = (field: string, format: unknown) => format === 'date-time' && field !== 'birthday';
  return {
    name,
    body: (body, route, status) =>
      mapDescribed(body, route, status, (object, { properties }) => {
        const moments = Object.entries(object).flatMap(([field, value]) =>
          typeof value === 'string' && isMoment(field, properties[field]?.format)
            ? [[field, show(Date.parse(value))]]
            : [],
        );
        return { ...object, ...Object.fromEntries(moments) };
      }),
  };
}

const TERSE: Record<number, string> = {
  400: 'Bad Request',
  401: 'Unauthorized',
  402: 'Payment Required',
  403: 'Forbidden',
  404: 'Not Found',
  409: 'Conflict',
  429: 'Too Many Requests',
};

const terseErrors: Variation = {
  name: 'terse-errors',
  refusal: (refusal) => new Refusal(refusal.status, TERSE[refusal.status] ?? refusal.message, refusal),
};

/** The refusal waits in the caller's place until the request has been validated. */
const validationFirst: Variation = {
  name: 'validation-first',
  authenticate: (context, original) =>
    original(context).catch((error) => {
      if (error instanceof Refusal && error.status === 401) return error;
      throw error;
    }),
  async everyHandler(_input, original, { caller }) {
    if (caller instanceof Refusal) throw caller;
    return original();
  },
};

/** What every vendor leaves open. A later variation wraps the earlier ones. */
export const COMMON_POINTS: readonly OpenPoint[] = [
  [absentNulls],
  [extraFields],
  [
    times('times-with-offset', (ms) => new Date(ms + 5.5 * HOUR_MS).toISOString().replace('Z', '000+05:30')),
    times('times-in-seconds', (ms) => new Date(ms).toISOString().replace(/\.\d+/, '')),
  ],
  [terseErrors],
  [{ name: 'split-words', word: (word) => word.match(PIECE) ?? [] }],
  [
    { name: 'stream-crlf', frame: (frame) => frame.replaceAll('\n', '\r\n') },
    { name: 'stream-comments', frame: (frame) => `: ping\n\n${frame}` },
  ],
  [validationFirst],
];
