import type { Contract } from '../contract/contract.ts';
import { isWithin } from '../laws/described/fields.ts';
import { buildModel } from '../resources/model.ts';
import type { Model } from '../resources/resource.ts';
import type { Permissions } from '../resources/safety.ts';
import type { Pack } from './pack.ts';
import type { RuleBook } from './rule-book.ts';

/** A document's resources, as packs correct them. */
export function modelOf(contract: Contract, packs: Pack[], permissions: Permissions, book: RuleBook): Model {
  const resources: NonNullable<Pack['resources']> = Object.assign({}, ...packs.map((pack) => pack.resources));
  const model = buildModel(
    contract,
    { resources, values: Object.assign({}, ...packs.map(({ values }) => values)) },
    permissions,
  );
  for (const resource of model.resources) {
    const { laws } = (resource.declared && resources[resource.name]) || {};
    resource.laws = laws && Object.fromEntries(Object.entries(laws).map(([law, rule]) => [law, book.get(rule)]));
  }
  const fields: NonNullable<Pack['fields']> = Object.assign({}, ...packs.map((pack) => pack.fields));
  const fixed = Object.keys(fields).filter((key) => fields[key]?.fixed || fields[key]?.refers);
  model.isFixed = ({ id }, location) =>
    fixed.some((key) => isWithin(key, location) || isWithin(key, `${id} ${location}`));
  return model;
}
