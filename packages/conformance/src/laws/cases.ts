import type { Operation } from '../contract/contract.ts';
import { isObject, valueAt } from '../contract/json.ts';
import type { Call } from '../engine/exchange.ts';
import { requests } from '../engine/shared-rules.ts';
import { type Input, inputsOf, isFarReaching, type Values } from '../resources/inputs.ts';
import { showsMark } from '../resources/names.ts';
import { isReference } from '../resources/references.ts';
import { isInside, type Model } from '../resources/resource.ts';
import { createdBy } from '../resources/safety.ts';
import { freeInputs, keyInputs, labelOf } from '../resources/template.ts';
import { isRead } from '../resources/verbs.ts';
import { boundaryCases, type Case, invalidCases } from '../values/cases.ts';
import type { Probe } from './access.ts';
import { edgeCases } from './edges.ts';
import { expectations } from './rules.ts';

/** A case, as a change to the ordinary request. */
interface Change extends Pick<Case, 'kind' | 'is' | 'doubtful'> {
  input?: Input;
  location: string;
  values: Values;
  /** The body as it is sent, where no value of a field can say it. */
  whole?: (call: Call) => Call;
}

/** What servers get wrong most comes first, since a large API has room for only a few. */
const order = [
  'missing',
  'huge',
  'number',
  'enum',
  'maxLength',
  'minimum',
  'maximum',
  'pattern',
  'type',
  'minLength',
  'minItems',
  'maxItems',
  'null',
];

/** Requests that break the schema in one way each, and others that are exactly at its bounds. */
export function caseProbes(model: Model, operation: Operation, ordinary: Call, room: number, salt: number): Probe[] {
  const isJson = /json/.test(operation.bodyType ?? 'json');
  const isSafe = safetyOf(model, operation);
  const changesOf = (casesOf: (input: Input, base: unknown) => Case[]): Change[] =>
    inputsOf(operation).flatMap((input) =>
      casesOf(input, valueAt(ordinary, input.at))
        .filter((one) => isSafe(input, one))
        .map(({ path, value, ...rest }) => ({
          ...rest,
          input,
          location: [input.location, ...path].join('.'),
          values: { [input.location]: value },
        })),
    );
  const invalid = changesOf((input, base) => {
    const { name, schema, required, in: part } = input;
    // As the one field of an object, it is known to be required or not.
    const around = {
      type: 'object',
      properties: { [name]: schema },
      required: required && part !== 'path' && input.location !== 'body' ? [name] : [],
    };
    const cases = invalidCases(
      around,
      base === undefined ? {} : { [name]: base },
      part === 'body' && isJson ? 'json' : 'text',
    );
    return cases.flatMap((one) =>
      one.path.length > 0 ? [{ ...one, path: one.path.slice(1), value: valueAt(one.value, [name]) }] : [],
    );
  });
  const malformed: Change[] = operation.body && isJson ? malformedBodies : [];
  const bounds = changesOf(({ schema, name, in: part }, base) =>
    part === 'path' || part === 'header' ? [] : boundaryCases(schema, base, name),
  );
  const [free, label] = [freeInputs(model, operation), labelOf(model, operation)];
  const edges = changesOf((input) =>
    free.includes(input) || input === label ? edgeCases(input, input === label) : [],
  );
  const forBounds = Math.min(
    bounds.length + edges.length,
    Math.max(Math.ceil(room * 0.4), room - invalid.length - malformed.length),
  );
  return [
    ...spread([...invalid, ...malformed], room - forBounds, salt).map((change) => invalidProbe(operation, change)),
    ...spread([...bounds, ...edges], forBounds, salt).map((change) => boundProbe(operation, change)),
  ];
}

const malformedBodies: Change[] = [
  {
    kind: 'broken-json',
    is: 'not JSON',
    location: 'body',
    values: {},
    whole: ({ body, ...call }) => ({ ...call, rawBody: JSON.stringify(body).slice(0, -1) }),
  },
];

/** A case must not take away what makes a request the run's own, or give it an id or a switch that reaches further. */
function safetyOf(model: Model, operation: Operation): (input: Input, one: Case) => boolean {
  if (isRead(operation)) return ({ in: part, required }) => part !== 'header' || required;
  const named =
    isInside(createdBy(model, operation)) && operation.method === 'POST'
      ? []
      : [...keyInputs(model, operation), createdBy(model, operation) && labelOf(model, operation)];
  return (input, { kind, value }) => {
    if (isFarReaching(input) || input.in === 'path' || (input.in === 'header' && !input.required)) return false;
    const isStructural = kind === 'missing' || value === null || isObject(value);
    if (named.includes(input))
      return (
        isStructural ||
        showsMark(value) ||
        (kind === 'number' && createdBy(model, operation) !== undefined) ||
        String(value).length > 30 ||
        (model.disposable && !keyInputs(model, operation).includes(input))
      );
    return isStructural || kind === 'type' || !isReference(model, operation, input.name);
  };
}

/** Some of the changes: first one of each kind, and as many different fields as there is room for. */
function spread(changes: Change[], room: number, salt: number): Change[] {
  const seen = new Map<string, number>();
  const count = (key: string): number => {
    seen.set(key, (seen.get(key) ?? -1) + 1);
    return seen.get(key) ?? 0;
  };
  const start = Math.abs(salt) % Math.max(1, changes.length);
  const turned = [...changes.slice(start), ...changes.slice(0, start)];
  const scored = turned.map((change) => {
    const rank = order.includes(change.kind) ? order.indexOf(change.kind) : order.length;
    const depth = change.location.split('.').length;
    const repeats = change.kind === 'missing' && depth === 2 ? 0 : count(change.kind);
    return {
      change,
      score:
        10 * repeats +
        4 * count(change.location) +
        6 * Math.max(0, depth - 2) +
        rank / 2 +
        (change.doubtful && !/huge|number/.test(change.kind) ? 4 : 0),
    };
  });
  return scored
    .sort((a, b) => a.score - b.score)
    .slice(0, room)
    .map(({ change }) => change);
}

function invalidProbe(operation: Operation, { kind, is, doubtful, input, location, values, whole }: Change): Probe {
  const refuses = ['400', '422', '4XX', 'default'].some((status) => status in operation.responses);
  // Ignoring a parameter that cannot be read, or a null in an optional field, is so usual that it is no finding.
  const isIgnorable = doubtful || (input !== undefined && input.in !== 'body' && kind !== 'missing');
  const rule = refuses && (input?.in ?? 'body') === 'body' ? requests.invalidRefused : requests.doubtfulRefused;
  return {
    label: `${location} invalid ${kind}`,
    rules: isIgnorable ? [] : [rule],
    async run(bench) {
      const { call } = await bench.request(values);
      const marked = { ...(whole?.(call) ?? call), invalid: true, about: kind, location, anyRefusal: true };
      await bench.sendWatched(
        marked,
        (answer) =>
          isIgnorable ||
          (!answer.ok && !bench.isReached) ||
          bench.t.refused(rule, answer, `a request whose ${location} was ${is}`, [], answer.ok ? kind : undefined),
      );
    },
  };
}

function boundProbe(operation: Operation, { kind, is, doubtful, location, values }: Change): Probe {
  const isJudged = /^max(Length|Items)$/.test(kind) && !doubtful;
  return {
    label: `${location} valid ${kind} ${is}`,
    rules: isJudged ? [expectations.bounds] : [],
    async run(bench) {
      if (!bench.isReached) return;
      const answer = await bench.send({
        ...(await bench.request(values)).call,
        about: kind,
        location,
        anyRefusal: true,
      });
      // Only a refusal that speaks of the length is about the bound.
      const isTooLong =
        [400, 422].includes(answer.status) && /long|length|characters|at most|exceed|many|max/i.test(answer.text);
      const message = `${operation.id} answered ${answer.status} when ${location} was ${is}, which is valid.`;
      if (isJudged && answer.status < 500)
        bench.t.check(expectations.bounds, !isTooLong, { message, operation: operation.id });
    },
  };
}
