import type { Operation } from '../contract/contract.ts';
import { isObject, type JsonObject, stringsIn } from '../contract/json.ts';
import type { Exchange } from '../engine/exchange.ts';
import { firstUnusedId, isIdLike } from '../values/harmless.ts';
import { sentIn } from './inputs.ts';
import { bare, showsMark } from './names.ts';
import { pick, recordIn } from './records.ts';
import { isInside, type Model, type Resource } from './resource.ts';
import type { Slot } from './routes.ts';
import { onlyCreates } from './safety.ts';
import type { Source } from './source.ts';
import { labelOf, lessonsOf } from './template.ts';
import type { Thing } from './thing.ts';

/** An input's value, and where it came from. */
export interface Found {
  value: unknown;
  source: Source;
  thing?: Thing;
  /** An earlier request chose it, perhaps from another source. */
  isSettled?: boolean;
}

/** What a request has for one slot's parameters. A value that the caller gave is `undefined`. */
type Filling = (Found | undefined)[];

const isUnguessable = (id: unknown): boolean =>
  typeof id === 'number' ? id >= firstUnusedId : showsMark(id) || /^(?=.*\d)[\w-]{16,}$|^\d{10,}$/.test(String(id));

/** Whether the run made an id up, so that nothing on the target had it before. */
export const isInvented = (one: Found | undefined): boolean =>
  one?.source.from === 'generated' && !one.isSettled && isUnguessable(one.value);

/** Whether a write changes only what the run made, or else only makes something. It has one filling for each slot. */
export function isAboutOurs(model: Model, operation: Operation, fillings: Filling[]): boolean {
  const slots = model.routes.slotsOf(operation);
  // A path whose ids name nothing can change nothing, unless a PUT makes the thing.
  if (slots.length > 0 && fillings.flat().every(isInvented) && operation.method !== 'PUT') return true;
  const anchor = slots.findIndex((slot, at) => fillings[at]?.some((one) => namesOurs(model, slot, one, at === 0)));
  const hasStranger = slots.some((slot, at) =>
    fillings[at]?.some((one) => one && mayNameOthers(model, slot, one, anchor >= 0 && at >= anchor)),
  );
  if (hasStranger) return false;
  if (anchor >= 0) return true;
  // A create at the thing's own path replaces what is there, so no other thing may have that path.
  const replaces =
    model.routes.itemOf(operation) !== undefined &&
    model.slots.get(slots.at(-1)?.route ?? '')?.creates.includes(operation);
  return onlyCreates(model, operation) && (!replaces || (fillings.at(-1) ?? []).some(isInvented));
}

function namesOurs(model: Model, slot: Slot, one: Found | undefined, isFirst: boolean): boolean {
  if (one?.source.from === 'key') return true;
  // Another path to a thing is a guess. If it is wrong, a short id would name somebody else's.
  if (!isFirst || !one?.thing || typeof one.value !== 'string' || !isUnguessable(one.value)) return false;
  // A thing also shows the ids of others, such as its workspace.
  const { resource, path, record } = one.thing;
  const own = resource.key.map(({ parameter }) => path[parameter]);
  if (model.slots.get(slot.route) === resource) own.push(record.id, record.uuid, record.uid);
  return showsMark(one.value) || own.includes(one.value);
}

/** Whether a value that stands in for a thing which the run could not make may be that of somebody else's. */
function mayNameOthers(model: Model, slot: Slot, { source, value }: Found, isUnderOurs: boolean): boolean {
  const kind = model.slots.get(slot.route);
  if (!isUnderOurs) return kind !== undefined && (source.from === 'answer' || source.from === 'example');
  // Many servers look a child up by its id alone, whatever parent the path has.
  if (source.from === 'example') return typeof value === 'number' || slot.parameters.some(isIdLike);
  return isInside(kind) && source.from === 'answer' && model.routes.slotsOf(source.operation).length === 0;
}

/** Whether a create made a new thing. Some answer with one that was there before, which the run must then leave alone. */
export function isNew(model: Model, resource: Resource, exchange: Exchange): boolean {
  if (isInside(resource) || (resource.key.length === 0 && resource.parent)) return true;
  const [sent, record] = [sentIn(exchange), recordIn(exchange) ?? {}];
  const marked = Object.keys(sent).filter((name) => showsMark(sent[name]));
  const isShown = marked.some((name) => showsMark(record[name]));
  const ageMs = ageOf(record, exchange);
  // Either clock may give whole seconds.
  if (ageMs > 2500) return exchange.status === 201 && isShown;
  if (exchange.status === 201 || isShown) return true;
  // A number in place of a name is random, and so as good as a mark.
  if (
    Object.entries(sent).some(
      ([name, value]) => exchange.call.about === 'number' && typeof value === 'number' && record[name] === `${value}`,
    )
  )
    return true;
  if (marked.length > 0) return marked.some((name) => record[name] === undefined);
  const { operation, call } = exchange;
  if (!Number.isNaN(ageMs) || [...stringsIn([call.path, call.body])].some(([text]) => showsMark(text))) return true;
  const label = labelOf(model, operation)?.name;
  return label !== undefined && lessonsOf(model).makers.has(operation) && isOddLabel(sent[label], record[label]);
}

/** Whether a thing has taken on a label that no person gives: none, an object, or a number that the run made up. */
function isOddLabel(sent: unknown, shown: unknown): boolean {
  if (isObject(sent)) return /^[[{]/.test(isObject(shown) ? '{' : String(shown));
  if (sent === undefined || sent === null || sent === '') return shown === null || shown === '';
  return isUnguessable(sent) && String(shown) === String(sent);
}

/** How long before the request a thing says that it was made, by the server's own clock. NaN if it does not say. */
function ageOf(record: JsonObject, exchange: Exchange): number {
  const { headers, startedAt, endedAt } = exchange;
  const field = Object.keys(record).find(
    (name) =>
      /^(created(at|on|date|time)?|createtime|datecreated|creation(date|time))$/.test(bare(name)) &&
      !(name in sentIn(exchange)),
  );
  const stated = pick(record, field ? [field] : []);
  const madeAt = typeof stated === 'string' && /(z|[+-]\d\d:?\d\d)$/i.test(stated) ? Date.parse(stated) : Number.NaN;
  return Date.parse(headers.date ?? '') - (endedAt - startedAt) - madeAt;
}
