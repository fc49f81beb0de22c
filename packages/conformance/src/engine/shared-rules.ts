import type { Api } from './api.ts';
import { type Rule, rule } from './rule.ts';

const everywhere = (definition: Parameters<typeof rule>[0]): Rule => rule({ pointer: '#/paths', ...definition });

/** The rules that the engine checks on every exchange, whichever scenario sent it. */
export const wire = {
  answers: everywhere({
    id: 'contract/answers',
    harm: 'crash',
    promise: 'Every request gets a whole answer, in bounded time and size.',
    perOperation: true,
    mustRepeat: true,
  }),
  reachable: everywhere({
    id: 'contract/reachable',
    promise: 'An operation gives its own answer at least once, and not only that of a gateway.',
    severity: 'warning',
    perOperation: true,
  }),
  noServerError: everywhere({
    id: 'contract/no-server-error',
    harm: 'crash',
    promise: 'No input causes a server error.',
    byInput: true,
    perOperation: true,
  }),
  status: everywhere({
    id: 'contract/status',
    harm: 'status',
    promise: 'The status is one that the operation documents.',
    perOperation: true,
  }),
  mediaType: everywhere({
    id: 'contract/media-type',
    promise: 'The body has the documented media type.',
    perOperation: true,
  }),
  schema: everywhere({
    id: 'contract/schema',
    promise: 'The body, each stream event and each documented header match their schemas.',
  }),
  validAccepted: everywhere({
    id: 'requests/valid-accepted',
    promise: 'An ordinary valid request is accepted, and so is a value exactly at a stated bound.',
    byInput: true,
    perOperation: true,
  }),
  current: everywhere({
    id: 'reads/current',
    promise: 'A read shows a write at once, and not only a moment later.',
    severity: 'warning',
  }),
  fieldsPresent: everywhere({
    id: 'responses/fields-present',
    promise: 'A documented response field is there when it has a value.',
    severity: 'warning',
  }),
};

/** What real documents commonly leave unsaid. For an API that is known only by its document, these only warn. */
export const tolerated = {
  refusalStatus: everywhere({
    id: 'contract/refusal-documented',
    harm: 'status',
    promise: 'A refusal or a redirect has a status that the operation documents.',
    severity: 'warning',
  }),
  body: everywhere({
    id: 'contract/body-documented',
    promise: 'A refusal, or a success with no schema, has a body of the documented media type.',
    severity: 'warning',
  }),
  nulls: everywhere({
    id: 'contract/null-documented',
    promise: 'A value is null only where the document says so, which Swagger 2 can do only with x-nullable.',
    severity: 'warning',
  }),
  implemented: everywhere({
    id: 'contract/implemented',
    promise: 'A documented operation is implemented.',
    severity: 'warning',
  }),
};

/** The rules that every exchange of an API is held to. */
export function wireRules({ generic, contract }: Pick<Api, 'generic' | 'contract'>): Rule[] {
  const own = generic ? Object.values(tolerated).filter((one) => one !== tolerated.nulls || contract.swagger) : [];
  return [...Object.values(wire), ...own];
}

/** The rules for what a caller wrote. They take over from an API's own rule when a value comes back mangled. */
export const written = {
  keys: everywhere({
    id: 'values/keys-kept',
    harm: 'data',
    promise: 'Free-form keys read back as they were written, in any letter case and script.',
  }),
  text: everywhere({
    id: 'values/text-kept',
    harm: 'data',
    promise: 'Text reads back as it was written, in any script and at any length.',
  }),
  whitespace: everywhere({
    id: 'values/whitespace-kept',
    harm: 'data',
    promise: 'Whitespace around a text is kept.',
    severity: 'warning',
  }),
};

/** The rules of the scenarios that are derived from the contract. An API's own scenarios may check them too. */
export const requests = {
  invalidRefused: everywhere({
    id: 'requests/invalid-refused',
    promise: 'A request that breaks the schema is refused, with the documented status.',
    byInput: true,
    perOperation: true,
  }),
  doubtfulRefused: everywhere({
    id: 'requests/doubtful-refused',
    whyIdle: 'Every invalid request that was sent has a refusal in the document, so another rule judged it.',
    promise: 'An invalid request is refused even where no refusal is documented or it could be read as a valid one.',
    severity: 'warning',
    byInput: true,
    perOperation: true,
  }),
  extremeAccepted: everywhere({
    id: 'requests/extreme-accepted',
    promise: 'A valid but extreme value is accepted: empty, very long, or with control characters.',
    severity: 'warning',
    byInput: true,
    perOperation: true,
  }),
  concurrentAccepted: everywhere({
    id: 'requests/concurrent-accepted',
    promise: 'A valid write is accepted while others are in flight.',
    severity: 'warning',
    perOperation: true,
  }),
  refusalChangesNothing: everywhere({
    id: 'requests/refusal-changes-nothing',
    harm: 'data',
    promise: 'A refused request changes nothing.',
    perOperation: true,
    mustRepeat: true,
  }),
  credentialsRequired: everywhere({
    id: 'auth/required',
    harm: 'access',
    promise: 'Missing, malformed and unknown credentials are refused.',
    perOperation: true,
  }),
  unknownIdRefused: everywhere({
    id: 'ids/unknown-refused',
    promise: 'An id that names nothing is refused, with the documented status.',
    perOperation: true,
  }),
  foreignIdRefused: everywhere({
    id: 'isolation/foreign-id-refused',
    harm: 'leak',
    promise: "One tenant can neither see, change, use nor refer to another's things.",
    perOperation: true,
  }),
};
