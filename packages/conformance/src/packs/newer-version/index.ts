import { UserError } from '@turnwise/files';
import type { Contract, Operation } from '../../contract/contract.ts';
import type { Api } from '../../engine/api.ts';
import type { Footprint, Kind } from '../../engine/made.ts';
import type { Blueprint } from '../compile.ts';
import { AnswerChanges } from './answers.ts';
import { pairsOf } from './pair.ts';
import { RequestChanges } from './requests.ts';
import { misfit, restate } from './restate.ts';
import { type Kept, versionOf } from './version.ts';

/**
 * Fits a built-in API to another version of its document. The contract that comes of it has that version's routes and
 * schemas, under the ids that the API's scenarios use.
 */
export function forVersion(api: Api, newer: Contract): Pick<Blueprint, 'builtIn' | 'contract' | 'unknown'> {
  const older = api.contract;
  const pairs = pairsOf(older, newer);
  if (pairs.length === 0) {
    throw new UserError(
      `The document has none of the operations of ${api.name}. Name another, or leave out --api to judge by the document alone.`,
    );
  }
  const kept = new Map<string, Kept>();
  const lost = new Map([...older.operations.keys()].map((id) => [id, `This version has no ${id}.`]));
  const restated = new Map<Operation, Operation>();
  for (const pair of pairs) {
    const { before, after } = pair;
    const operation = restate(before, after);
    const requests = new RequestChanges(before, operation, api.fields);
    const why = misfit(before, after) ?? requests.obstacle;
    if (why) {
      // It is not left to the inferred laws, which know nothing of what the pack takes care to avoid with it.
      restated.set(after, { ...after, id: before.id });
      lost.set(before.id, `In this version, ${before.id} ${why}.`);
      continue;
    }
    lost.delete(before.id);
    kept.set(before.id, { ...pair, requests, answers: new AnswerChanges(before, after, api.fields) });
    restated.set(after, operation);
  }

  const idOf = (one: Operation): string =>
    restated.get(one)?.id ?? (older.operations.has(one.id) ? `${one.id}_new` : one.id);
  const all = [...newer.operations.values()];
  const operations = all.map((one) => relinked({ ...(restated.get(one) ?? one), id: idOf(one) }, newer, idOf));
  const contract: Contract = {
    ...newer,
    operations: new Map(operations.map((one) => [one.id, one])),
    // The pack names some schemas that the vendor gives no name, such as those of callbacks.
    schemas: { ...older.schemas, ...newer.schemas },
  };
  const unknown = new Set(all.filter((one) => !restated.has(one)).map(idOf));
  const { observe } = api;
  const builtIn: Api = {
    ...api,
    contract,
    version: versionOf(api, kept, lost, unknown),
    fields: Object.assign({}, api.fields, ...[...kept.values()].map(({ requests }) => requests.hints())),
    footprint: withoutLost(api.footprint, lost),
    refusals: withNewRefusals(api.refusals, [...kept.values()]),
    tokenField: (one) => api.tokenField(older.operations.get(one.id) ?? neighbourOf(one, [...kept.values()]) ?? one),
    // It may tell operations apart by their paths.
    observe: observe && ((t, scope, one) => observe(t, scope, older.operations.get(one.id) ?? one)),
  };
  return { builtIn, contract, unknown };
}

/** The known operation whose path is most like a new one's, and so whose credential is most likely to open it. */
function neighbourOf({ path }: Operation, kept: Kept[]): Operation | undefined {
  const segments = path.split('/');
  const shared = ({ after }: Kept): number => `${after.path}/`.split('/').findIndex((one, at) => one !== segments[at]);
  return kept.toSorted((a, b) => shared(b) - shared(a))[0]?.before;
}

function relinked(operation: Operation, newer: Contract, idOf: (one: Operation) => string): Operation {
  const responses = Object.entries(operation.responses).map(([status, response]) => {
    const links = response.links?.map((link) => {
      const target = newer.operations.get(link.operation);
      return target ? { ...link, operation: idOf(target) } : link;
    });
    return [status, { ...response, links }];
  });
  return { ...operation, responses: Object.fromEntries(responses) };
}

function withoutLost(footprint: Footprint, lost: Map<string, string>): Footprint {
  const kinds = Object.entries(footprint.kinds).map(([name, kind]): [string, Kind] => {
    const stays = lost.get(kind.undo?.('id').operation ?? '');
    const reads = [kind.listing?.operation, kind.listing?.contents?.('id').operation];
    const listing = reads.some((id) => id && lost.has(id)) ? undefined : kind.listing;
    return [name, stays ? { stays, listing } : { ...kind, listing }];
  });
  return { ...footprint, kinds: Object.fromEntries(kinds) };
}

/** A version may refuse invalid requests with the other of the two usual statuses. */
function withNewRefusals(refusals: Api['refusals'], kept: Kept[]): Api['refusals'] {
  const documents = (side: 'before' | 'after', status: number): boolean =>
    kept.some((pair) => status in pair[side].responses);
  const added = [400, 422].filter((status) => documents('after', status) && !documents('before', status));
  return refusals.invalid.length > 0
    ? { ...refusals, invalid: [...new Set([...refusals.invalid, ...added])] }
    : refusals;
}
