import type { Operation } from '../contract/contract.ts';
import { wordsOf } from './names.ts';
import { lastWordOf } from './routes.ts';

const reading =
  /^(get|read|list|filter|search|query|count|counts|find|lookup|fetch|paginate|history|validate|preview|render|average)$/;
const writing =
  /^(create|delete|remove|update|set|add|clear|reset|save|claim|pop|run|execute|replace|bulk|import|purge|sql|graphql)$/;
const making = /^(create|new|add|upload|send)$/;

/** The words with which an operation says what it does: the start of its id and summary, and the end of its path. */
function verbsOf(operation: Operation): string[] {
  const { id, summary = '' } = operation;
  return [wordsOf(id)[0], wordsOf(summary)[0]?.replace(/s$/, ''), wordsOf(lastWordOf(operation))[0]].flatMap(
    (word) => word ?? [],
  );
}

/** Whether an operation changes nothing. Many APIs take a long query as the body of a POST. */
export function isRead(operation: Operation): boolean {
  if (operation.method === 'GET' || operation.method === 'HEAD') return true;
  if (operation.method !== 'POST' || '201' in operation.responses) return false;
  const said = [...verbsOf(operation), ...wordsOf(lastWordOf(operation))];
  return verbsOf(operation).some((verb) => reading.test(verb)) && !said.some((word) => writing.test(word));
}

/** Whether an operation says that it makes something. */
export function saysItCreates(operation: Operation): boolean {
  return !isRead(operation) && ('201' in operation.responses || verbsOf(operation).some((verb) => making.test(verb)));
}
