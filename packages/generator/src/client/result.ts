import type { Schema } from '@turnwise/openapi';
import type { NamedOperation } from '../model/name-api.ts';
import { itemSchema, type Payload, payloadsOf } from '../model/payloads.ts';
import { objectOf, type Schemas, unionOf } from '../model/schemas.ts';

/** One thing that a method may resolve to. `unknown` is a body that the document does not describe. */
export type Outcome = 'json' | 'text' | 'blob' | 'nothing' | 'unknown';

const isStream = ({ kind }: Payload): boolean => kind === 'events' || kind === 'lines';

/** What a method gives, in success and in failure. */
export function planResult({ method, responses }: NamedOperation, schemas: Schemas) {
  const all = Object.entries(responses).map(([status, { content }]) => ({
    status,
    payloads: payloadsOf(content, schemas),
  }));
  const numbered = all.filter(({ status }) => status.startsWith('2'));
  const successes = numbered.length > 0 ? numbered : all.filter(({ status }) => status === 'default');
  const stream = successes.flatMap(({ payloads }) => payloads).find(isStream);

  // Where one status has a choice of media types, JSON is asked for.
  const chosen = successes.flatMap(({ status, payloads }): { outcome: Outcome; payload?: Payload }[] => {
    if (method === 'HEAD' || status === '204') return [{ outcome: 'nothing' }];
    // Many documents leave out the body of an ordinary success, though the server sends one.
    if (payloads.length === 0) return [{ outcome: /^20[2-9]$/.test(status) ? 'nothing' : 'unknown' }];
    const json = payloads.find(({ kind }) => kind === 'json');
    if (json) return [{ outcome: json.schema ? 'json' : 'unknown', payload: json }];
    const whole = payloads.filter((payload) => !isStream(payload));
    const outcome = whole.every(({ kind }) => kind === 'text') ? 'text' : 'blob';
    return whole.map((payload) => ({ outcome, payload }));
  });
  const outcomes = new Set<Outcome>(successes.length > 0 ? chosen.map(({ outcome }) => outcome) : ['unknown']);
  const [sole] = outcomes.size === 1 ? outcomes : [];
  const accept = [...new Set(chosen.flatMap(({ payload }) => payload?.type ?? []))].join(', ');
  const isAnything = outcomes.has('unknown');

  const errors = all.flatMap(({ status, payloads }) => {
    const schema = payloads.find(({ kind }) => kind === 'json')?.schema;
    return schema && !status.startsWith('2') ? [{ name: status, schema, required: true }] : [];
  });
  const jsonSchemas = chosen.flatMap(({ outcome, payload }) => (outcome === 'json' ? [payload?.schema as Schema] : []));
  return {
    /** Empty if the operation can only stream. */
    outcomes: isAnything ? ['unknown' as const] : [...outcomes],
    result: isAnything ? undefined : unionOf(jsonSchemas),
    errors: errors.length > 0 ? objectOf(errors) : undefined,
    stream: stream && {
      item: itemSchema(stream, schemas),
      end: typeof stream.extensions['x-stream-end'] === 'string' ? stream.extensions['x-stream-end'] : undefined,
      lines: stream.kind === 'lines' ? stream.type : undefined,
    },
    row: {
      accept: isAnything ? 'application/json, */*' : accept === 'application/json' ? undefined : accept || undefined,
      returns: sole === 'json' || outcomes.size === 0 ? undefined : isAnything || !sole ? 'any' : sole,
    },
  };
}
