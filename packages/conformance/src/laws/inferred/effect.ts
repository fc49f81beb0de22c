import type { Exchange } from '../../engine/exchange.ts';
import { marksIn } from '../../resources/names.ts';
import { recordIn } from '../../resources/records.ts';
import type { Scope, Thing } from '../../resources/scope.ts';
import { isRead } from '../../resources/verbs.ts';
import { listsOf, rowsShowing, walkList } from '../list-reader.ts';
import { isMarkedRemoved } from '../tolerances.ts';

/** Whether an answer shows something that the run wrote, and that the request itself did not hold. */
export function showsOurs({ text, request }: Exchange): boolean {
  return marksIn(text).some((mark) => !request.url.includes(mark) && !String(request.body ?? '').includes(mark));
}

/** Whether an answer holds one of a thing's marks. */
export function showsThing({ text }: Exchange, { record }: Thing): boolean {
  const marks = Object.values(record).flatMap((value) => (typeof value === 'string' ? marksIn(value) : []));
  return marks.some((mark) => text.includes(mark));
}

/** A success may be empty, or a removal of nothing. It counts only if it shows or changes the run's thing. */
export async function hadEffect(scope: Scope, answer: Exchange, thing: Thing): Promise<boolean> {
  const { operation, call } = answer;
  const { read, remove, updates } = thing.resource;
  if (isRead(operation))
    return showsOurs(answer) || (operation === read && recordIn(answer) !== undefined && showsThing(answer, thing));
  if (operation === remove) return isGone(scope, thing);
  if (!updates.includes(operation)) return operation.method !== 'DELETE';
  const after = await readAgain(scope, thing);
  const marks = marksIn(call.body);
  return after !== undefined && (marks.length === 0 || marks.some((mark) => after.text.includes(mark)));
}

async function readAgain(scope: Scope, thing: Thing): Promise<Exchange | undefined> {
  const { read } = thing.resource;
  return read && !scope.model.withheld(read) ? scope.about(thing).call(read) : undefined;
}

async function isGone(scope: Scope, thing: Thing): Promise<boolean> {
  const after = await readAgain(scope, thing);
  if (after) return !after.ok || isMarkedRemoved(thing.record, recordIn(after));
  const [list] = listsOf(scope.model, thing.resource);
  const walk = list && (await walkList(scope.about(thing), list));
  return walk?.whole === true && rowsShowing(thing, walk.rows)?.length === 0;
}
