import type { Operation } from '../../contract/contract.ts';
import type { Call } from '../../engine/exchange.ts';
import { requests } from '../../engine/shared-rules.ts';
import { type Input, inputsOf } from '../../resources/inputs.ts';
import { isReference } from '../../resources/references.ts';
import type { Model, Resource } from '../../resources/resource.ts';
import type { Slot } from '../../resources/routes.ts';
import { freeInputs, keyInputs } from '../../resources/template.ts';
import { isIdLike, ordinaryValues } from '../../values/ordinary.ts';
import { unknownId } from '../../values/unknown-id.ts';
import { plainValues } from '../field-values.ts';
import { expectations } from '../rules.ts';
import { type Probe, subjectOf } from './bench.ts';

const mostReferences = 3;

/** The requests that name something which does not exist, in the path or in a field. */
export function unknownIdProbes(model: Model, operation: Operation): Probe[] {
  const renaming = keyInputs(model, operation);
  const references = inputsOf(operation).filter(
    (input) =>
      input.in !== 'path' &&
      input.in !== 'header' &&
      input.name !== 'id' &&
      !renaming.includes(input) &&
      isReference(model, operation, input.name),
  );
  const inFields = references.slice(0, mostReferences).map(inField);
  const slot = model.routes.slotsOf(operation).at(-1);
  if (!slot) return inFields;
  const resource = model.slots.get(slot.route);
  const isUpsert = operation.method === 'PUT' && model.routes.itemOf(operation);
  if (resource && (isUpsert || resource.creates.includes(operation))) return inFields;
  return [inPath(model, operation, slot), ...(operation.body ? [inPathWithAllFields(slot)] : []), ...inFields];
}

/** A removal may succeed for what is not there, a PUT may make it, and a list under it may be empty. */
function mustBeRefused(model: Model, operation: Operation, resource: Resource): boolean {
  const subject = subjectOf(model, operation);
  const makesChild = subject !== resource && subject?.creates.includes(operation);
  return (
    operation === resource.read || makesChild || (resource.declared && !['DELETE', 'PUT'].includes(operation.method))
  );
}

function toNothing(call: Call, { parameters }: Slot): Call {
  const name = parameters.at(-1) ?? '';
  return { ...call, path: { ...call.path, [name]: unknownId(call.path?.[name]) }, about: 'unknown-id' };
}

function inPath(model: Model, operation: Operation, slot: Slot): Probe {
  const resource = model.slots.get(slot.route);
  const rule = resource?.declared ? requests.unknownIdRefused : expectations.unknownId;
  const isJudged = resource !== undefined && mustBeRefused(model, operation, resource);
  return {
    label: 'unknown id',
    rules: isJudged ? [rule] : [],
    async run(bench) {
      const { t } = bench;
      // The real id only lends its form, so the making of its thing is no step of a finding.
      const { call, things } = (await t.trail.aside(() => bench.request())).value;
      t.trail.cite(things.slice(0, resource ? -1 : undefined).flatMap(({ exchanges }) => exchanges));
      await bench.sendWatched(toNothing(call, slot), (answer) => {
        if (isJudged && bench.isReached) t.refused(rule, answer, `an unknown ${slot.noun}`);
      });
    },
  };
}

/** Code that forgets to look the thing up may lie on the path of any field. */
function inPathWithAllFields(slot: Slot): Probe {
  return {
    label: 'unknown id, all fields',
    rules: [],
    async run(bench) {
      const { t, model, operation } = bench;
      const values = plainValues(freeInputs(model, operation), t);
      if (Object.keys(values).length < 2) return;
      const { call } = await bench.request(values);
      await bench.send(toNothing(call, slot));
    },
  };
}

/** It may be accepted. It must not crash, and if it is refused it must leave nothing behind. */
function inField({ location, schema, name }: Input): Probe {
  return {
    label: `${location} unknown`,
    rules: [],
    async run(bench) {
      const [id] = ordinaryValues(schema, isIdLike(name) || /name/i.test(name) ? name : `${name} id`, bench.t.mark());
      const { call } = await bench.request({ [location]: id });
      await bench.sendWatched({ ...call, about: 'unknown-id', location });
    },
  };
}
