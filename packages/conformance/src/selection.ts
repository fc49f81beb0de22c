import { UserError } from '@turnwise/files';
import { type ApiName, apiNames } from './config/api-names.ts';
import type { Config } from './config/schema.ts';
import { offerNearest, operationIds } from './report/known-names.ts';
import type { Selection } from './report/report.ts';
import { printable, shorten } from './report/wording.ts';

/** What a caller chose to leave out. `readOnly` and `maxTurns` are flags: a config's limits are no choice of this run. */
interface Choices extends Omit<Selection, 'settings'> {
  runs?: number;
  readOnly?: boolean;
  maxTurns?: number;
}

export function selectionOf({ apis, rules, operations, runs, readOnly, maxTurns }: Choices): Selection | undefined {
  const off = { 'limits.readOnly': readOnly, 'limits.modelTurns': maxTurns === 0, '--runs': runs === 0 };
  const settings = Object.entries(off).flatMap(([name, isOff]) => (isOff ? [name] : []));
  const lists = Object.entries({ apis, rules, operations, settings }).filter(([, list]) => list?.length);
  return lists.length > 0 ? Object.fromEntries(lists) : undefined;
}

/** The config's APIs that have any of the operations. Throws a `UserError` for a name that none of them has. */
export function apisWith(operations: string[] | undefined, config: Config): ApiName[] | undefined {
  const apis = apiNames.filter((name) => config.apis[name]);
  if (!operations?.length || apis.length === 0) return undefined;
  const known = apis.flatMap(operationIds);
  const unknown = operations.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const name = printable(shorten(unknown, 100));
    throw new UserError(`There is no operation "${name}" in ${apis.join(' or ')}. ${offerNearest(name, known)}`);
  }
  return apis.filter((api) => operationIds(api).some((id) => operations.includes(id)));
}
