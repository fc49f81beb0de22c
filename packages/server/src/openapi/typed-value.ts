import { isNumeral, parseJsonBytes } from '@turnwise/domain';
import { isRecord, type Shape } from './shape.ts';

/**
 * Gives the texts of a parameter or a form the types that its schema asks for.
 * A text that fits none of them stays as it is, for the validator to refuse.
 */
export function typedValue(value: unknown, shape: Shape): unknown {
  if (typeof value === 'string') return fromText(value, shape);
  if (Array.isArray(value)) {
    const { items } = shape;
    return value.map((item) => typedValue(item, items));
  }
  if (!isRecord(value) || value instanceof Blob) return value;
  return Object.fromEntries(
    Object.entries(value).map(([name, item]) => [name, typedValue(item, shape.property(name))]),
  );
}

function fromText(text: string, shape: Shape): unknown {
  const { types } = shape;
  if (types.has('integer') && /^-?\d+$/.test(text) && Number.isSafeInteger(Number(text))) return Number(text);
  if (types.has('number') && isNumeral(text)) return Number(text);
  if (types.has('boolean') && (text === 'true' || text === 'false')) return text === 'true';
  if (types.has('string') || types.size === 0) return text;
  if (types.has('null') && (text === '' || text === 'null')) return null;
  if (types.has('object')) return fromJson(text) ?? text;
  return types.has('array') ? [fromText(text, shape.items)] : text;
}

/** `undefined` if the text is not JSON, or is past the limits that a body has. */
export function fromJson(text: string): unknown {
  try {
    return parseJsonBytes(Buffer.from(text));
  } catch {
    return undefined;
  }
}
