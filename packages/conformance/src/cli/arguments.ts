import { InvalidArgumentError, Option } from 'commander';
import { apiNames, typedName } from '../config/api-names.ts';

/** `--api`, which may be repeated or hold a list with commas. */
export function apiOption(purpose: string, read: (typed: string) => string = typedName): Option {
  return new Option('--api <name>', `${purpose}: ${apiNames.join(', ')}; repeatable`).argParser(
    (value, earlier: string[] = []) => [...new Set([...earlier, ...value.split(',').map((name) => read(name))])],
  );
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** For a flag that may be repeated or hold a list with commas. */
export function collectList(value: string, earlier: string[] = []): string[] {
  return [...new Set([...earlier, ...value.split(',').map((name) => name.trim())])];
}

export function wholeNumber(minimum: number): (value: string) => number {
  return (value) => {
    if (/^\d+$/.test(value) && Number.isSafeInteger(+value) && +value >= minimum) return +value;
    throw new InvalidArgumentError(`Give a whole number, ${minimum} or more.`);
  };
}

export function positiveNumber(value: string): number {
  if (Number.isFinite(+value) && +value > 0) return +value;
  throw new InvalidArgumentError('Give a number above 0.');
}
