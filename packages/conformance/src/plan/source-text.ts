import { isObject } from '../contract/json.ts';
import { printable } from '../report/wording.ts';

const width = 120;

/** A call of one of our own functions, with one optional argument. */
export class CallOf {
  readonly name: string;
  readonly options: object;

  constructor(name: string, options: object) {
    this.name = name;
    this.options = options;
  }
}

/** A value as JavaScript, on one line where that fits after `used` columns. Every text in it stays a text. */
export function sourceText(value: unknown, depth = 0, used = 0): string {
  const line = print(value, undefined);
  const isFlat = !isObject(value) || value instanceof CallOf || Object.values(value).every((one) => !isObject(one));
  return isFlat && used + line.length < width ? line : print(value, depth);
}

function print(value: unknown, depth: number | undefined): string {
  if (typeof value === 'string') return quoted(value);
  if (value instanceof CallOf) return `${value.name}(${print(value.options, depth).replace(/^\{\}$/, '')})`;
  if (typeof value !== 'object' || value === null) return JSON.stringify(value);
  const isList = Array.isArray(value);
  const items = Object.entries(value)
    .filter(([, item]) => item !== undefined)
    .map(([key, item]) => {
      const start = isList ? '' : `${keyText(key)}: `;
      if (depth === undefined) return start + print(item, undefined);
      const line = '  '.repeat(depth + 1) + start;
      return `${line}${sourceText(item, depth + 1, line.length)},\n`;
    });
  const [open, close] = isList ? '[]' : '{}';
  if (items.length === 0) return `${open}${close}`;
  if (depth !== undefined) return `${open}\n${items.join('')}${'  '.repeat(depth)}${close}`;
  return isList ? `[${items.join(', ')}]` : `{ ${items.join(', ')} }`;
}

/** Written plainly or in quotes, `__proto__` would set the prototype. */
function keyText(key: string): string {
  if (key === '__proto__') return `[${quoted(key)}]`;
  return /^[A-Za-z_$][\w$]*$/.test(key) ? key : quoted(key);
}

const quoted = (text: string): string => `'${printable(text.replace(/['\\]/g, '\\$&'))}'`;
