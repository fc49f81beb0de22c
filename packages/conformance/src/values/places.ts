import type { Schema } from '../contract/contract.ts';
import { isObject, valueAt, withValue } from '../contract/json.ts';
import type { Alternative } from './alternatives.ts';
import { isMap, itemOf, keysOf, propertiesOf, propertyOf } from './members.ts';
import { ordinaryValues } from './ordinary.ts';
import { alternativeFor, fits } from './verdict.ts';

/** A field somewhere in a value. */
export interface Place {
  path: (string | number)[];
  name: string;
  schema: Schema;
  /** The alternative of the schema that the field's value takes. */
  shape: Alternative;
  /** `undefined` for the whole value, an item and an entry of a map. */
  required?: boolean;
  /** A valid whole value in which the field is present. */
  whole: unknown;
  value: unknown;
}

export const caseMark = 'turnwise-case';
const deepest = 3;
const mostPlaces = 400;

/** Every field down to the third level, the shallowest first. One that `base` lacks is filled in. */
export function placesIn(root: Schema, base: unknown, rootName: string): Place[] {
  const places: Place[] = [];
  function visit(around: unknown, field: Pick<Place, 'path' | 'name' | 'schema' | 'required'>): void {
    const { path, name, schema } = field;
    if (places.length >= mostPlaces || path.length > 2 * deepest) return;
    if (path.filter((segment) => typeof segment === 'string').length > deepest) return;
    const given = valueAt(around, path);
    const value = given ?? ordinaryValues(schema, name, caseMark)[0];
    const whole = value === given ? around : withValue(around, path, value);
    const shape = alternativeFor(schema, value);
    if (shape && (value === given || fits(root, whole))) places.push({ ...field, shape, whole, value });
  }

  visit(base, { path: [], name: rootName, schema: root });
  for (const { path, name, shape, whole, value } of places) {
    if (Array.isArray(value)) {
      const count = Array.isArray(shape.prefixItems) ? shape.prefixItems.length : 1;
      for (let at = 0; at < Math.min(count, value.length + 1); at++) {
        visit(whole, { path: [...path, at], name, schema: itemOf(shape, at) });
      }
    } else if (isObject(value)) {
      for (const property of propertiesOf(shape)) visit(whole, { ...property, path: [...path, property.name] });
      if (isMap(shape) && (isObject(shape.additionalProperties) || shape.patternProperties)) {
        const key = String(ordinaryValues(keysOf(shape), '', 'other')[0]);
        visit(whole, { path: [...path, key], name: '', schema: propertyOf(shape, key) });
      }
    }
  }
  return places;
}
