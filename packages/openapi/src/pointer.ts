/** The steps of a JSON pointer such as `#/paths/~1pets`. */
export function stepsOf(pointer: string): string[] {
  const steps = pointer.replace(/\/$/, '').split('/').slice(1);
  return steps.map((step) => decodePercents(step).replaceAll('~1', '/').replaceAll('~0', '~'));
}

export function pointerTo(steps: readonly string[]): string {
  const escaped = steps.map((step) => step.replaceAll('~', '~0').replaceAll('/', '~1').replaceAll('%', '%25'));
  return ['#', ...escaped].join('/');
}

export function valueAt(root: unknown, steps: readonly string[]): unknown {
  let value = root;
  for (const step of steps) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, step)) return undefined;
    value = Reflect.get(value, step);
  }
  return value;
}

/** Text with a stray `%` stays as it is. */
export function decodePercents(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}
