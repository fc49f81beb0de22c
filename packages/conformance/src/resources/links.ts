import type { Contract, Operation } from '../contract/contract.ts';
import { fromPointer } from '../contract/json.ts';
import { recordOf } from './records.ts';
import { type Routes, routeOf } from './routes.ts';
import { saysItCreates } from './verbs.ts';

export interface Link {
  from: Operation;
  /** By the parameter's place in its slot, the field of the answer's record that fills it. */
  fields: (string | undefined)[];
}

/** By route, the creates whose `links` fill that slot from their answer. */
export function linksTo(contract: Contract, routes: Routes): Map<string, Link[]> {
  const found = new Map<string, Link[]>();
  for (const from of contract.operations.values()) {
    const links = from.method === 'POST' ? Object.values(from.responses).flatMap(({ links = [] }) => links) : [];
    for (const { operation, parameters } of links) {
      const target = contract.operations.get(operation);
      const slot = target && routes.itemOf(target);
      if (!slot || routeOf(from.template).startsWith(slot.route) || !saysItCreates(from)) continue;
      const fields = slot.parameters.map((name) => {
        const [, pointer] =
          /^\$response\.body#(.*)$/.exec(String(parameters[name] ?? parameters[`path.${name}`])) ?? [];
        return pointer && fromPointer(pointer).slice(recordOf(from)?.at.length).join('.');
      });
      // A link may also lead to a thing that the new one only refers to, such as its owner.
      const isOwn = routeOf(from.template) === slot.collection || routes.at(slot.collection, 'POST').length === 0;
      if (isOwn && fields.some(Boolean)) found.set(slot.route, [...(found.get(slot.route) ?? []), { from, fields }]);
    }
  }
  return found;
}
