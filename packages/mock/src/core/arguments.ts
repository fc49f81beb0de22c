// Types stop these mistakes in TypeScript. In JavaScript they would surface much later, as a wrong answer.

export function requireKeys(what: string, value: unknown, known: readonly string[]): void {
  const choices = known.join(', ');
  if (typeof value !== 'object' || value === null || Array.isArray(value)) {
    throw new TypeError(`${what} must be an object. Give one with any of: ${choices}.`);
  }
  const unknown = Object.keys(value).find((key) => !known.includes(key));
  if (unknown !== undefined) throw new TypeError(`${what} has the unknown key "${unknown}". Use one of: ${choices}.`);
}

export function requireOneOf(what: string, value: unknown, allowed: readonly unknown[]): void {
  if (!allowed.includes(value)) throw new TypeError(`${what} cannot be "${value}". Use one of: ${allowed.join(', ')}.`);
}

export function requireText(what: string, value: unknown): void {
  if (typeof value !== 'string') throw new TypeError(`${what} is not text. Give a string.`);
}

export function requireCount(what: string, value: unknown, most = Number.MAX_SAFE_INTEGER): void {
  if (typeof value === 'number' && Number.isInteger(value) && value >= 0 && value <= most) return;
  const range = most === Number.MAX_SAFE_INTEGER ? 'up' : `to ${most}`;
  throw new TypeError(`${what} cannot be ${value}. Give a whole number from 0 ${range}.`);
}

export function requireDuration(what: string, value: unknown): void {
  if (value === undefined || (typeof value === 'number' && value >= 0)) return;
  throw new TypeError(`${what} cannot be ${value}. Give milliseconds, from 0 up.`);
}
