import type { Operation } from '../../contract/contract.ts';
import { isObject, valueAt } from '../../contract/json.ts';
import type { Call } from '../../engine/exchange.ts';
import { type Input, inputsOf, isFarReaching, type Values } from '../../resources/inputs.ts';
import { showsMark } from '../../resources/names.ts';
import { isReference } from '../../resources/references.ts';
import { isInside, type Model } from '../../resources/resource.ts';
import { createdBy } from '../../resources/safety.ts';
import { freeInputs, keyInputs, labelOf } from '../../resources/template.ts';
import { isRead } from '../../resources/verbs.ts';
import { boundaryCases, type Case, invalidCases } from '../../values/cases.ts';
import { cutShort, ruleForInvalid } from '../invalid-request.ts';
import { expectations } from '../rules.ts';
import type { Probe } from './bench.ts';
import { edgeCases } from './edges.ts';
import { spread } from './spread.ts';

/** A case, as a change to the ordinary request. */
interface Change extends Pick<Case, 'kind' | 'is' | 'doubtful'> {
  input?: Input;
  location: string;
  values: Values;
  /** The body as it is sent, where no value of a field can say it. */
  whole?: (call: Call) => Call;
}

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
  const invalid = changesOf((input, base) => invalidCasesOf(input, base, isJson));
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

function invalidCasesOf({ name, schema, required, in: part, location }: Input, base: unknown, isJson: boolean): Case[] {
  // As the one field of an object, it is known to be required or not.
  const mayBeMissed = required && part !== 'path' && location !== 'body';
  const around = { type: 'object', properties: { [name]: schema }, required: mayBeMissed ? [name] : [] };
  return invalidCases(around, base === undefined ? {} : { [name]: base }, part === 'body' && isJson ? 'json' : 'text')
    .filter(({ path }) => path.length > 0)
    .map((one) => ({ ...one, path: one.path.slice(1), value: valueAt(one.value, [name]) }));
}

const malformedBodies: Change[] = [
  {
    kind: 'broken-json',
    is: 'not JSON',
    location: 'body',
    values: {},
    whole: cutShort,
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

function invalidProbe(operation: Operation, { kind, is, doubtful, input, location, values, whole }: Change): Probe {
  // Ignoring a parameter that cannot be read, or a null in an optional field, is so usual that it is no finding.
  const isIgnorable = doubtful || (input !== undefined && input.in !== 'body' && kind !== 'missing');
  const rule = ruleForInvalid(operation, (input?.in ?? 'body') !== 'body');
  return {
    label: `${location} invalid ${kind}`,
    rules: isIgnorable ? [] : [rule],
    async run(bench) {
      const { call } = await bench.request(values);
      const marked = { ...(whole?.(call) ?? call), invalid: true, about: kind, location, anyRefusal: true };
      await bench.sendWatched(marked, (answer) => {
        if (isIgnorable || (!answer.ok && !bench.isReached)) return;
        bench.t.refused(rule, answer, `a request whose ${location} was ${is}`, [], answer.ok ? kind : undefined);
      });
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
