import { isObject, valueAt } from '../contract/json.ts';
import type { Exchange } from '../engine/exchange.ts';
import type { Errand, Footprint, Kind, Listing, Sighting } from '../engine/made.ts';
import { inputsOf, sentIn } from './inputs.ts';
import { oneOf, showsMark } from './names.ts';
import { isNew } from './ownership.ts';
import { coreOf, pick, recordIn, recordOf } from './records.ts';
import { lineageOf, type Model, ownSlot, type Resource } from './resource.ts';
import { createdBy, onlyCreates } from './safety.ts';
import { keyInputs, labelOf, lessonsOf } from './template.ts';
import { locate, type Thing } from './thing.ts';
import { isRead } from './verbs.ts';

/** The kind of a thing's own id, which reports use to show where a later step got it from. */
const part = '(id)';

/** What the requests to a document's operations leave behind, and how to remove it. */
export function footprintOf(model: Model): Footprint {
  const kept = model.resources.filter((resource) => resource.creates.length > 0 && !goesWithParent(model, resource));
  const roots = kept.filter(({ slots, record }) => slots.length === 1 && coreOf(record));
  return {
    kinds: { [part]: {}, ...Object.fromEntries(kept.map((resource) => [resource.name, kindOf(model, resource)])) },
    creates: (operation) => kept.find(({ creates }) => creates.includes(operation))?.name,
    made(exchange) {
      const { operation } = exchange;
      if (isRead(operation)) return [];
      const made = createdBy(model, operation);
      if (made && (made.key.length > 0 || kept.includes(made))) {
        const path = isNew(model, made, exchange) ? locate(model, made, exchange) : undefined;
        if (path) lessonsOf(model).makers.add(operation);
        const own = made.key.map(({ parameter }) => ({ kind: part, id: path?.[parameter] }));
        return [...(path && kept.includes(made) ? [sighting(made, path, exchange)] : []), ...own.slice(-1)];
      }
      // A copy, a move or a change of name puts a thing at another path.
      const shown = coreOf(recordOf(operation)?.schema);
      return roots.flatMap((resource) => {
        const path =
          (coreOf(resource.record) === shown ? locate(model, resource, exchange) : undefined) ??
          renamed(model, resource, exchange);
        // A 201 alone is not enough: adding a member answers with the user, who was there before.
        const isCopy =
          exchange.status === 201 &&
          operation.method === 'POST' &&
          !model.routes.itemOf(operation) &&
          Object.values(recordIn(exchange) ?? {}).some(showsMark);
        const ours =
          path && (isCopy || Object.values(path).some(showsMark)) ? path : upserted(model, resource, exchange);
        return ours ? [sighting(resource, ours, exchange)] : [];
      });
    },
    sideEffects: ({ operation }) =>
      !createdBy(model, operation) && onlyCreates(model, operation) ? [`what ${operation.id} made`] : [],
  };
}

/** Whether a thing lies, by its path, inside one that the run removes. */
function goesWithParent(model: Model, { parent, slots }: Resource): boolean {
  return lineageOf(parent).some(
    (one) => one.remove && !model.withheld(one.remove) && slots.some(({ route }) => route === ownSlot(one)?.route),
  );
}

/** An update of an id that names nothing may make the thing. */
function upserted(model: Model, resource: Resource, { operation, call }: Exchange): Thing['path'] | undefined {
  if (!resource.updates.includes(operation)) return undefined;
  const values = model.routes
    .slotsOf(operation)
    .flatMap(({ parameters }) => parameters.map((name) => call.path?.[name]));
  const isUnknown =
    (call.about === 'unknown-id' && !call.location) || lessonsOf(model).invented.has(String(values.at(-1)));
  return isUnknown ? Object.fromEntries(resource.key.map(({ parameter }, at) => [parameter, values[at]])) : undefined;
}

function renamed(model: Model, resource: Resource, { operation, call }: Exchange): Thing['path'] | undefined {
  const slot = model.routes.slotsOf(operation).at(-1);
  const [input] = slot?.route === ownSlot(resource)?.route ? keyInputs(model, operation) : [];
  const name = input && sentIn({ operation, call })[input.name];
  if (!slot || !showsMark(name)) return undefined;
  const values = [...slot.parameters.slice(0, -1).map((parameter) => call.path?.[parameter]), name];
  return Object.fromEntries(resource.key.map(({ parameter }, at) => [parameter, values[at]]));
}

/** A thing's id is its path's values, so that the journal alone is enough to remove it. */
function sighting(resource: Resource, path: Thing['path'], { body }: Exchange): Sighting {
  const id = resource.key.length > 0 ? idOf(Object.values(path)) : pick(body, ['id', 'data.id']);
  return { kind: resource.name, id };
}

const idOf = (values: unknown[]): string =>
  values.map((value) => String(value).replaceAll('%', '%25').replaceAll('/', '%2F')).join('/');

function kindOf(model: Model, resource: Resource): Kind {
  const { remove } = resource;
  const listing = listingOf(model, resource);
  if (!remove) return { stays: `The document has no operation that removes ${oneOf(resource.name)}.`, listing };
  if (model.withheld(remove)) return { stays: `${remove.id} is left out of the run.`, listing };
  const undo = (id: string): Errand => {
    const values = id.split('/').map((value) => value.replaceAll('%2F', '/').replaceAll('%25', '%'));
    const names = model.routes.slotsOf(remove).flatMap(({ parameters }) => parameters);
    return { operation: remove.id, path: Object.fromEntries(names.map((name, at) => [name, values[at]])) };
  };
  return { undo, listing };
}

/** Where to look for a thing whose create was never answered. */
function listingOf(model: Model, resource: Resource): Listing | undefined {
  const list = resource.lists.find(
    ({ operation }) => !model.withheld(operation) && !inputsOf(operation).some(({ required }) => required),
  );
  const label = resource.creates[0] && labelOf(model, resource.creates[0]);
  if (!list || !label || resource.slots.length !== 1) return undefined;
  const { operation, rows, total, paging } = list;
  return {
    operation: operation.id,
    from: paging?.by === 'offset' ? (offset) => ({ [paging.position]: offset }) : undefined,
    inBody: operation.body !== undefined,
    rows: (body) => valueAt(body, rows === '' ? [] : rows.split('.')),
    total: (body) => total && valueAt(body, total.split('.')),
    label: label.name,
    sighting(row) {
      const values = resource.key.map(({ fields }) => pick(row, fields));
      // With no mark, a row that looks alike may be anybody's.
      const isOurs = !values.includes(undefined) && isObject(row) && Object.values(row).some(showsMark);
      return { kind: resource.name, id: isOurs ? idOf(values) : undefined };
    },
  };
}
