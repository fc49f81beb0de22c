import { mapSubschemas, type Schema } from '@turnwise/openapi';

/**
 * Says in plain JSON Schema what a discriminator means. The tag chooses the branch, so a value is valid though it
 * also fits another, which `oneOf` alone would refuse.
 */
export function withoutDiscriminators(source: Schema): Schema {
  const schema = mapSubschemas(source, withoutDiscriminators);
  const { discriminator, oneOf, ...rest } = schema;
  if (!discriminator || !oneOf || schema.anyOf) return schema;
  const anyOf = oneOf.map((branch) => {
    const tags = Object.entries(discriminator.mapping ?? {}).flatMap(([tag, ref]) =>
      ref === branch.$ref ? readingsOf(tag) : [],
    );
    return tags.length > 0
      ? { allOf: [{ properties: { [discriminator.propertyName]: { enum: tags } } }, branch] }
      : branch;
  });
  return { ...rest, anyOf };
}

/** The keys of a mapping are text, also where the tag is a number or a boolean. */
function readingsOf(tag: string): unknown[] {
  return /^(true|false|0|-?[1-9]\d*)$/.test(tag) ? [tag, JSON.parse(tag)] : [tag];
}
