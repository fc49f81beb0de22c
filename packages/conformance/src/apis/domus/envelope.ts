import { isObject, type RuleResponse, valueAt } from '../../packs/authoring.ts';
import { rule } from './rule.ts';

/** Whether a body reports an error. A code that is missing or of the wrong type is the schema's business. */
export const hasErrorCode = (body: unknown): boolean => String(valueAt(body, ['code']) ?? 0) !== '0';

/** A refusal may come with any status, 200 too, so its code is what tells it. */
export function describeRefusal({ status, body }: Pick<RuleResponse, 'status' | 'body'>): string | undefined {
  const code = `code ${String(valueAt(body, ['code'])).slice(0, 40)}`;
  if (hasErrorCode(body)) return status < 300 ? code : `${status} and ${code}`;
}

const ofErrors = { pointer: '#/components/schemas/ErrorEnvelope', perOperation: true };

export const envelopeRules = [
  rule({
    ...ofErrors,
    id: 'envelope/error-code',
    promise: 'An error has a code other than 0.',
    onAnswer(t, { ok, operation, status, body }) {
      if (!ok && isObject(body)) t.verify(body.code !== 0, `${operation} answered ${status} with code 0.`);
    },
  }),
  rule({
    ...ofErrors,
    id: 'envelope/error-without-data',
    promise: "An error's data is null or absent.",
    onAnswer(t, { ok, body }) {
      if (!ok && isObject(body)) t.verify((body.data ?? null) === null, 'The error has data.', { received: body.data });
    },
  }),
  rule({
    id: 'envelope/result-in-data',
    promise: 'A success has its result in data.',
    pointer: '#/components/schemas/ResponseEnvelope',
    perOperation: true,
    onAnswer(t, { ok, operation, request, body }) {
      if (!ok || !isObject(body) || request.invalid || operation === 'interruptChatTurn') return;
      t.verify((body.data ?? null) !== null, `${operation} succeeded without data.`);
    },
  }),
];
