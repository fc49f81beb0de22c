import type { Contract, Schema } from '../contract/contract.ts';
import { fromPointer, isObject, stringsIn, valueAt, withValue } from '../contract/json.ts';
import { type SchemaError, schemaErrors } from '../contract/validate.ts';
import type { Api } from './api.ts';
import { broken, type Exchange } from './exchange.ts';
import type { Rule } from './rule.ts';
import { tolerated, wire } from './shared-rules.ts';
import { isGeneric } from './version.ts';
import type { Problem } from './violation.ts';

/** What an answer is judged by, and where the results go. */
export interface Judging {
  api: Api;
  contract: Contract;
  /** Whether a valid request of this run made the thing with this id. */
  isOurs(id: string): boolean;
  pass(rule: Rule): void;
  check(rule: Rule, holds: boolean, problem: Problem): boolean;
}

const maxErrors = 500;
/** A value that breaks only these is still of use to a scenario. */
const BOUNDS = ['format', 'minLength', 'maxLength', 'minimum', 'maximum'];

/** Holds a body or an event to its schema. For a built-in API, the result has `broken` for each part that is unusable. */
export function judgeValue(
  schema: Schema,
  value: unknown,
  name: string,
  exchange: Exchange,
  judging: Judging,
): unknown {
  const { operation, status } = exchange;
  const { api, contract } = judging;
  const generic = isGeneric(api, operation);
  // Most documents write `oneOf` for "one of these shapes", with no thought of whether the shapes overlap.
  const errors = schemaErrors(schema, value, 'answer').filter(({ keyword }) => !(generic && keyword === 'oneOf'));
  const mayBeNull = generic && contract.swagger;
  judging.pass(wire.schema);
  if (mayBeNull) judging.pass(tolerated.nulls);
  const shared = api.sharedLists?.includes(operation.id);
  const told = new Set<string | undefined>();
  let sound = value;
  for (const [index, error] of errors.entries()) {
    if (!generic && index >= maxErrors) break;
    if (!generic && !BOUNDS.includes(error.keyword)) sound = withValue(sound, error.path, broken);
    const isNull = mayBeNull && error.received === null;
    const cause = isNull ? undefined : causeOf(error, exchange, contract);
    if (told.has(cause) || (shared && isInForeignItem(value, error.path, judging))) continue;
    told.add(cause);
    judging.check(isNull ? tolerated.nulls : wire.schema, false, {
      message: `In the ${status} answer of ${operation.id}, ${[name, ...error.path].join('.')} ${error.message}.`,
      received: error.received,
      field: error.path.join('.'),
      cause,
    });
  }
  return sound;
}

/** Names the schema, not the operation, so that a fault in a shared record is one finding. */
function causeOf({ schema, keyword, path }: SchemaError, exchange: Exchange, contract: Contract): string {
  const [section, , component, ...rest] = fromPointer(contract.pointers.get(schema) ?? '');
  const inside = rest.filter((_, at) => rest[at - 1] === 'properties');
  const owner = section === 'components' ? component : exchange.operation.id;
  return [owner, ...inside, ...(keyword === 'required' ? path.slice(-1) : [])].join('.');
}

function isInForeignItem(body: unknown, path: string[], { isOurs }: Judging): boolean {
  const depth = path.findIndex((_, at) => Array.isArray(valueAt(body, path.slice(0, at))));
  const item = depth < 0 ? undefined : valueAt(body, path.slice(0, depth + 1));
  return isObject(item) && ![...stringsIn(item)].some(([text, at]) => at.length === 1 && isOurs(text));
}
