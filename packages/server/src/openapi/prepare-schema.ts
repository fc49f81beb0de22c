import { isKnownFormat, type Schema } from '@turnwise/domain';
import { isRecord, type NamedSchemas, Shape } from './shape.ts';

const ONE_SCHEMA = ['additionalProperties', 'contains', 'else', 'if', 'items', 'not', 'propertyNames', 'then'];
const NESTED = new Set([...ONE_SCHEMA, 'unevaluatedItems', 'unevaluatedProperties', 'anyOf', 'oneOf', 'prefixItems']);
const BY_NAME = new Set(['properties', 'patternProperties', 'dependentSchemas']);
// All else is an annotation, or would make a validator change or refuse a valid value: `default`, `discriminator`.
const ASSERTION = /^(\$ref|type|enum|const|multipleOf|uniqueItems|dependentRequired|(exclusiveM|m)(in|ax)\w+)$/;

/** Makes a document's schema fit for the validators. */
export type Prepare = (schema: Schema) => Schema;

/** A request need not hold a `readOnly` property, nor a response a `writeOnly` one, even where it is `required`. */
export function schemaPreparer(named: NamedSchemas, optional: 'readOnly' | 'writeOnly'): Prepare {
  function prepare(schema: unknown, outer: Shape[] = []): unknown {
    if (Array.isArray(schema)) return schema.map((item) => prepare(item));
    if (!isRecord(schema)) return schema;
    // One branch of an `allOf` may require what another declares.
    const shapes = schema.required || schema.allOf ? [new Shape([schema], named), ...outer] : [];
    const isNeeded = (name: string) => !shapes.some((shape) => shape.property(name).all(optional).includes(true));

    const prepared: Schema = {};
    for (const [keyword, value] of Object.entries(schema)) {
      if (ASSERTION.test(keyword)) prepared[keyword] = value;
      else if (NESTED.has(keyword)) prepared[keyword] = prepare(value);
      else if (BY_NAME.has(keyword) && isRecord(value)) prepared[keyword] = prepareEach(value);
      else if (keyword === 'allOf' && Array.isArray(value)) prepared.allOf = value.map((part) => prepare(part, shapes));
      else if (keyword === 'required' && Array.isArray(value)) prepared.required = value.filter(isNeeded);
      else if (keyword === 'format' && isKnownFormat(String(value))) prepared.format = value;
      else if (keyword === 'pattern') Object.assign(prepared, usablePattern(String(value)));
    }
    return prepared;
  }

  const prepareEach = (schemas: Record<string, unknown>) =>
    Object.fromEntries(Object.entries(schemas).map(([name, schema]) => [name, prepare(schema)]));

  const components = { schemas: prepareEach(named) };
  return (schema) => {
    const prepared = prepare(isRecord(schema) ? schema : { allOf: [schema] }) as Schema;
    return JSON.stringify(prepared).includes('"$ref"') ? { ...prepared, components } : prepared;
  };
}

/** Validators compile patterns in Unicode mode, which refuses a needless escape such as `\_`, and other dialects. */
function usablePattern(pattern: string): { pattern?: string } {
  const asHex = (whole: string, character: string) =>
    /[ !-/:-@[-`{-~]/.test(character) ? `\\x${character.charCodeAt(0).toString(16)}` : whole;
  // In `[\w-.]`, the dash is meant as itself.
  const mended = pattern.replace(/(\\[wds])-(?=[^[\]]*\])/gi, '$1\\-').replace(/\\(.)/g, asHex);
  const usable = [pattern, mended].find(compiles);
  return usable === undefined ? {} : { pattern: usable };
}

function compiles(pattern: string): boolean {
  try {
    return new RegExp(pattern, 'u').unicode;
  } catch {
    return false;
  }
}
