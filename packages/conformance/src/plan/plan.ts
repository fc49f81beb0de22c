import type { LimitsConfig } from '../config/schema.ts';
import type { Operation } from '../contract/contract.ts';
import { limitsFor } from '../engine/budget.ts';
import type { planApi } from '../packs/compile.ts';
import type { Severity } from '../report/report.ts';
import type { ListDeclaration, States } from '../resources/declaration.ts';
import type { Resource } from '../resources/resource.ts';
import { describeRule, rulesOf } from '../run/catalogue.ts';

export interface PlannedResource {
  name: string;
  declared: boolean;
  parent?: string;
  path: string;
  /** By path parameter, the field that gives it. */
  id: Record<string, string>;
  create: string[];
  read?: string;
  update: string[];
  remove?: string;
  lists: ListDeclaration[];
  ignore: string[];
  shared?: boolean;
  states?: States;
}

export interface PlannedOperation {
  id?: string;
  method: string;
  path: string;
  sent: boolean;
  /** Why it is not sent. */
  reason?: string;
  /** Where each path parameter and each reference comes from. */
  needs: { location: string; source: string }[];
}

/** What a run of one API would do. `plan --json` prints it. */
export interface Plan {
  title: string;
  version: string;
  /** A parent comes before its children. */
  resources: PlannedResource[];
  operations: PlannedOperation[];
  rules: { id: string; promise: string; severity: Severity }[];
  /** The limits. A run stops adding optional cases at `aim` requests. */
  budget: { aim: number; requests: number; seconds: number };
}

export function toPlan({ api, model, operations }: ReturnType<typeof planApi>, limits?: LimitsConfig): Plan {
  const { title, version, skipped } = api.contract;
  const { aim, requests, seconds } = limitsFor(api, limits);
  return {
    title,
    version,
    resources: inTreeOrder(model.resources).map(describeResource),
    operations: [
      ...operations.map(({ operation: { id, method, template }, withheld, needs }) => ({
        ...{ id, method, path: template },
        ...{ sent: withheld === undefined, reason: withheld, needs },
      })),
      ...skipped.map((one) => ({ ...one, sent: false, needs: [] })),
    ],
    rules: rulesOf(api).map((rule) => {
      const { id, promise, severity } = describeRule(api, rule);
      return { id, promise, severity };
    }),
    budget: { aim, requests, seconds },
  };
}

function inTreeOrder(resources: Resource[]): Resource[] {
  const children = new Map<Resource | undefined, Resource[]>();
  for (const resource of resources) {
    const parent = resource.parent && resources.includes(resource.parent) ? resource.parent : undefined;
    children.set(parent, [...(children.get(parent) ?? []), resource]);
  }
  const below = (parent?: Resource): Resource[] => (children.get(parent) ?? []).flatMap((one) => [one, ...below(one)]);
  return below();
}

function describeResource(resource: Resource): PlannedResource {
  const { name, declared, parent, path, key, creates, read, updates, remove, lists, ignore, shared, states } = resource;
  const ids = (operations: Operation[]): string[] => operations.map(({ id }) => id);
  return {
    name,
    declared,
    parent: parent?.name,
    path,
    id: Object.fromEntries(key.map(({ parameter, fields }) => [parameter, fields[0] ?? parameter])),
    create: ids(creates),
    read: read?.id,
    update: ids(updates),
    remove: remove?.id,
    lists: lists.map((list) => ({ ...list, operation: list.operation.id })),
    ignore,
    shared,
    states,
  };
}
