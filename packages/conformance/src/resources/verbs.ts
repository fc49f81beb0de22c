import type { Operation } from '../contract/contract.ts';
import { wordsOf } from './names.ts';
import { rowsOf } from './records.ts';
import { lastWordOf } from './routes.ts';

const reading =
  /^(get|read|list|filter|search|query|count|counts|find|lookup|fetch|paginate|history|validate|preview|render|average)$/;
const making = /^(create|new|add|upload|send)$/;
const destroying = /^(delete|remove|clear|reset|purge|flush|truncate|drop|destroy|wipe|erase|prune)$/;
const changing = /^(update|edit|modify|replace|mark|revoke|restore|rotate|regenerate|cancel|disable|merge)$/;
const otherWriting = /^(create|set|add|save|claim|pop|run|execute|bulk|import|sql|graphql|lock|insert|upsert)$/;

const isWriting = (word: string): boolean => [destroying, changing, otherWriting].some((verbs) => verbs.test(word));

/** The words with which an operation says what it does: the start of its id and summary, and the end of its path. */
function verbsOf(operation: Operation): string[] {
  const { id, summary = '' } = operation;
  return [wordsOf(id)[0], wordsOf(summary)[0]?.replace(/s$/, ''), wordsOf(lastWordOf(operation))[0]].flatMap(
    (word) => word ?? [],
  );
}

/** The second verbs in names such as `getOrCreate` and "Find and modify". */
function secondVerbsOf({ id, summary = '' }: Operation): string[] {
  return [id, summary].map(wordsOf).flatMap((words) => words.filter((_, at) => /^(and|or)$/.test(words[at - 1] ?? '')));
}

const reads = new WeakMap<Operation, boolean>();

/** Whether an operation changes nothing. Many APIs take a long query as the body of a POST. */
export function isRead(operation: Operation): boolean {
  if (operation.method !== 'POST') return operation.method === 'GET' || operation.method === 'HEAD';
  if (!reads.has(operation)) reads.set(operation, isQuery(operation));
  return reads.get(operation) === true;
}

function isQuery(operation: Operation): boolean {
  const { responses } = operation;
  const [verbs, last] = [verbsOf(operation), wordsOf(lastWordOf(operation))];
  if ('201' in responses || [...verbs, ...last, ...secondVerbsOf(operation)].some(isWriting)) return false;
  // `POST /notifications/read` marks them, and a `fetch` that shows nothing starts some work.
  if (last[0] === 'read' && !rowsOf(operation)) return false;
  const showsNothing = !('200' in responses) && ('202' in responses || '204' in responses);
  return verbs.some((verb) => reading.test(verb) && (!showsNothing || verb === 'validate'));
}

/** Whether an operation says that it changes or removes what is there, and not that it makes anything. */
export function saysItChanges(operation: Operation): boolean {
  const verbs = verbsOf(operation);
  if (verbs.some((verb) => destroying.test(verb))) return true;
  return (
    verbs.some((verb) => changing.test(verb)) &&
    ![...verbs, ...secondVerbsOf(operation)].some((verb) => making.test(verb))
  );
}

/** Whether an operation says that it makes something. Some generators document a 201 for every write. */
export function saysItCreates(operation: Operation): boolean {
  if (isRead(operation) || saysItChanges(operation)) return false;
  return '201' in operation.responses || verbsOf(operation).some((verb) => making.test(verb));
}

/** Whether a GET's path is a command, as `/cache/clear`, `/deleteUser` and `/createdb` are. */
export function isCommand(operation: Operation): boolean {
  const words = wordsOf(lastWordOf(operation));
  const [verb = ''] = words;
  const setsUp = /^(create|init|reset|drop|seed|populate)(db|database)$/.test(words.join(''));
  return setsUp || (destroying.test(verb) && !rowsOf(operation));
}
