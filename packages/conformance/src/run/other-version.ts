import { nearest } from '@turnwise/files';
import type { Operation, Schema } from '../contract/contract.ts';
import { isObject, parseJson } from '../contract/json.ts';
import { responseKey } from '../contract/responses.ts';
import { fieldsOf, shapeOf } from '../contract/shape.ts';
import type { Exchange } from '../engine/exchange.ts';
import type { Session } from '../engine/session.ts';
import { wire } from '../engine/shared-rules.ts';
import type { Violation } from '../engine/violation.ts';
import { isBundled } from '../report/known-names.ts';
import type { OtherVersion } from '../report/report.ts';
import { count, listSome } from '../report/wording.ts';

/** One or two missing fields are an ordinary fault. */
const manyFields = 3;
const NAMES_NOTHING = /"not found\.?"/i;
const NO_ROUTE = /\b(route|endpoint|path|url)\b|\bcannot (get|post|put|patch|delete)\b/i;

/** Says so if a run's failures look like those of another version than the built-in contract's. */
export function otherVersionOf(session: Session, violations: Violation[]): OtherVersion | undefined {
  const { api, contract, tally, secrets } = session;
  if (!isBundled(api)) return undefined;
  const routes = unknownRoutes(session).map(({ method, path }) => `${method} ${path}`);
  const { renamed, gone } = changedFields(violations);
  const demands = [...contract.operations.values()].filter((one) => demandsUnknownField(session, one, violations));
  const signs = [
    routes.length > 0 && `The server does not know ${count(routes.length, 'route')}: ${listSome(routes)}.`,
    routes.length > 0 && tally.succeeded.size === 0 && 'No other route answered either, so check the URL first.',
    renamed.length > 0 && `Answers have other fields in place of documented ones: ${listSome(renamed)}.`,
    gone.length >= manyFields && `Answers lack ${count(gone.length, 'documented field')}: ${listSome(gone)}.`,
    demands.length > 0 &&
      `The server asks for fields that the contract lacks, in ${listSome(demands.map(({ id }) => id))}.`,
  ].filter((sign) => typeof sign === 'string');
  return signs.length > 0 ? { api: api.name, signs: signs.map((sign) => secrets.hideText(sign)) } : undefined;
}

/** The operations that a router turned away. One that only fails to find a thing answers as the sound ones do. */
function unknownRoutes({ contract, tally }: Session): Operation[] {
  const outline = (text: string): string => text.replace(/[\w-]*\d[\w-]*/g, '');
  const usual = new Set(
    [...tally.notFound].flatMap(([id, answers]) =>
      tally.succeeded.has(id) ? answers.map(({ text }) => outline(text)) : [],
    ),
  );
  const missing = [...contract.operations.values()].filter(({ id }) => {
    const statuses = Object.keys(tally.responses.get(id) ?? {});
    return (
      !tally.succeeded.has(id) &&
      tally.notFound.has(id) &&
      statuses.every((status) => /^(40[01345]|default)$/.test(status))
    );
  });
  return missing.filter((operation) => {
    const answers = tally.notFound.get(operation.id) ?? [];
    if (answers.some(({ status, text }) => status === 405 || NO_ROUTE.test(text) || parseJson(text) === undefined))
      return true;
    if (answers.some(({ text }) => namesAThing(text, operation))) return false;
    if (usual.size > 0 && answers.every(({ text }) => !usual.has(outline(text)))) return true;
    // A server may say the same of a route as of a thing. But it looks for no thing on behalf of a stranger.
    const isBeyondThings =
      usual.size === 0 ||
      answers.some(({ anonymous }) => anonymous) ||
      missing.some((other) => other !== operation && other.path === operation.path);
    const looksNothingUp = !(404 in operation.responses || operation.path.includes('{'));
    return looksNothingUp || (isBeyondThings && answers.every(({ text }) => NAMES_NOTHING.test(text)));
  });
}

/** Whether an answer speaks of one of the things in an operation's path, as "No such chat" does. */
function namesAThing(text: string, { path }: Operation): boolean {
  const words =
    text
      .toLowerCase()
      .replace(/\S*\/\S*/g, '')
      .match(/[a-z]+/g) ?? [];
  return words.some((word) => path.toLowerCase().includes(`/${word}s/{`));
}

/** The documented fields that checks have missed. One was renamed if an undocumented one stands in its place. */
function changedFields(violations: Violation[]): { renamed: string[]; gone: string[] } {
  const [renamed, gone] = [new Map<string, string>(), new Set<string>()];
  let isFailure = false;
  for (const { rule, answer, field, path, cause } of violations) {
    const name = String(field?.split('.').at(-1) ?? path?.at(-1) ?? cause);
    for (const [record, schema] of answer?.ok ? recordsIn(parseJson(answer.text), schemaOf(answer)) : []) {
      const documented = fieldsOf(schema).map((one) => one.name);
      if (!documented.includes(name) || name in record) continue;
      const extra = Object.keys(record).filter((key) => !documented.includes(key));
      const alike = extra.find((key) => key.includes(name) || name.includes(key)) ?? nearest(name, extra);
      const absent = documented.filter((key) => !(key in record));
      const successor =
        alike ?? (extra.length > 0 && extra.length === absent.length ? extra[absent.indexOf(name)] : undefined);
      isFailure ||= rule.severity === 'error';
      if (successor === undefined) gone.add(name);
      else renamed.set(name, `${successor} for ${name}`);
    }
  }
  // A server may leave out any number of optional fields.
  return {
    renamed: [...renamed.values()].sort(),
    gone: [...(isFailure ? gone : [])].filter((name) => !renamed.has(name)).sort(),
  };
}

function schemaOf({ operation, status, mediaType }: Exchange): Schema | undefined {
  return operation.responses[responseKey(operation, status, true) ?? '']?.content?.[mediaType]?.schema;
}

/** Each object of an answer with its schema. A list's first item stands for all. */
function recordsIn(value: unknown, schema: Schema | undefined): [object, Schema][] {
  if (!schema) return [];
  if (Array.isArray(value)) return recordsIn(value[0], shapeOf(schema).items);
  if (!isObject(value) || schema.oneOf || schema.anyOf) return [];
  return [[value, schema], ...fieldsOf(schema).flatMap((one) => recordsIn(value[one.name], one.schema))];
}

/** Whether every valid request was refused for want of a field that is none of the operation's. */
function demandsUnknownField({ tally }: Session, operation: Operation, violations: Violation[]): boolean {
  const names = [...operation.parameters, ...fieldsOf(operation.body)].map(({ name }) => name);
  const refusals = violations.flatMap(({ rule, answer }) =>
    rule === wire.validAccepted && answer?.operation === operation && [400, 422].includes(answer.status)
      ? answer.text
      : [],
  );
  const wanted = (text: string): string | undefined =>
    /([a-z]\w*)\W* (?:field )?is (?:required|missing)|required (?:property|field)\W+([a-z]\w*)/i
      .exec(text)
      ?.slice(1)
      .find(Boolean);
  const isUnknown = (name: string | undefined): boolean => name !== undefined && !nearest(name, [...names, 'body']);
  return !tally.succeeded.has(operation.id) && refusals.map(wanted).some(isUnknown);
}
