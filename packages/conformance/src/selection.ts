import { UserError } from '@turnwise/files';
import type { Api } from './engine/api.ts';
import { offerNearest } from './report/known-names.ts';
import type { Selection } from './report/report.ts';
import { printable, shorten } from './report/wording.ts';

/** What a caller chose to leave out. `readOnly` and `maxTurns` are flags: a config's limits are no choice of this run. */
interface Choices extends Omit<Selection, 'settings'> {
  runs?: number;
  readOnly?: boolean;
  maxTurns?: number;
  include?: string[];
  exclude?: string[];
  har?: string;
}

export function selectionOf(choices: Choices): Selection | undefined {
  const { apis, rules, operations, runs, readOnly, maxTurns, include, exclude } = choices;
  const off = {
    'limits.readOnly': readOnly,
    'limits.modelTurns': maxTurns === 0,
    '--runs': runs === 0,
    '--include': include?.length,
    '--exclude': exclude?.length,
    '--har': choices.har,
  };
  const settings = Object.entries(off).flatMap(([name, isOff]) => (isOff ? [name] : []));
  const lists = Object.entries({ apis, rules, operations, settings }).filter(([, list]) => list?.length);
  return lists.length > 0 ? Object.fromEntries(lists) : undefined;
}

/** The APIs that have any of the operations. Throws a `UserError` for a name that none of them has. */
export function apisWith(operations: string[] | undefined, apis: Api[]): Api[] {
  if (!operations?.length) return apis;
  const known = apis.flatMap(({ contract }) => [...contract.operations.keys()]);
  const unknown = operations.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    const [name, where] = [printable(shorten(unknown, 100)), apis.map((api) => api.name).join(' or ')];
    throw new UserError(`There is no operation "${name}" in ${where}. ${printable(offerNearest(name, known))}`);
  }
  return apis.filter(({ contract }) => operations.some((id) => contract.operations.has(id)));
}
