// The conventions that the vendor states once for all support operations.
import { broken, isObject, valueAt } from '../../packs/authoring.ts';
import { abilities, hasBody, prose, rule, schemas } from './context.ts';

export const envelopeRules = [
  rule({
    id: 'envelope/data',
    promise: 'A successful support answer holds its payload under `data`.',
    pointer: prose,
    perOperation: true,
    onAnswer(t, { operation, ok, request, body }) {
      if (!(operation in abilities) || !ok || request.invalid) return;
      t.verify(valueAt(body, ['data']) !== undefined, `The answer of ${operation} has no data.`, { operation });
    },
  }),
  rule({
    id: 'envelope/errors-by-field',
    promise: "A support operation's 422 has an `errors` map that names the field at fault.",
    pointer: `${schemas}/ValidationErrorResponse`,
    perOperation: true,
    onAnswer(t, { operation, status, request, body }) {
      // A request that is no object has no field to name.
      if (status !== 422 || !hasBody(operation) || !isObject(request.body) || typeof body !== 'object') return;
      const errors = valueAt(body, ['errors']);
      if (errors === broken) return;
      // An item of a list may be `tags.0` or `tags[0]`.
      const named = Object.entries(isObject(errors) ? errors : {})
        .filter(([, reasons]) => !Array.isArray(reasons) || reasons.length > 0)
        .flatMap(([key]) => key.split(/\W/));
      const faulty = t.run.schemaErrors(operation, request.body).flatMap(({ path }) => path.slice(0, 1));
      const holds = faulty.length > 0 ? faulty.some((field) => named.includes(field)) : named.length > 0;
      const message = `The 422 of ${operation} has no entry in errors for ${faulty[0] ?? 'any field'}.`;
      t.verify(holds, { message, expected: faulty.length > 0 ? faulty : undefined, received: errors, operation });
    },
  }),
];
