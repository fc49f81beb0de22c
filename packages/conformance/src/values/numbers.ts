import { type Alternative, numberIn } from './alternatives.ts';

const widths: Record<string, [number, number]> = {
  int8: [-128, 127],
  uint8: [0, 255],
  int16: [-32768, 32767],
  uint16: [0, 65535],
  int32: [-(2 ** 31), 2 ** 31 - 1],
  uint32: [0, 2 ** 32 - 1],
  uint64: [0, Number.MAX_SAFE_INTEGER],
};

/** The distance between neighbouring values. A plain number has none. */
export function stepOf(number: Alternative): number | undefined {
  const step = numberIn(number, 'multipleOf', 0);
  if (number.type !== 'integer') return step > 0 ? step : undefined;
  return [1, 2, 4, 5, 10].map((times) => step * times).find((one) => one > 0 && Number.isInteger(one)) ?? 1;
}

/** The least and the greatest valid value, kept within what JSON carries exactly. */
export function rangeOf(number: Alternative): [number, number] {
  const [floor, ceiling] = widths[String(number.format)] ?? [Number.MIN_SAFE_INTEGER, Number.MAX_SAFE_INTEGER];
  const [above, below] = [
    numberIn(number, 'exclusiveMinimum', -Infinity),
    numberIn(number, 'exclusiveMaximum', Infinity),
  ];
  const min = Math.max(numberIn(number, 'minimum', -Infinity), above, floor);
  const max = Math.min(numberIn(number, 'maximum', Infinity), below, ceiling);
  const step = stepOf(number);
  const gap = step ?? Math.min(2 ** -10, (max - min) / 4);
  const [low, high] = step ? [Math.ceil(min / step) * step, Math.floor(max / step) * step] : [min, max];
  // Adding zero turns -0 into 0.
  return [(low <= above ? low + gap : low) + 0, (high >= below ? high - gap : high) + 0];
}

/** Numbers in range near a wanted one. There are several, since a multiple of 0.1 is not always one in binary. */
export function numbersNear(number: Alternative, wanted: number): number[] {
  const [min, max] = rangeOf(number);
  const step = stepOf(number);
  const nearest = Math.min(Math.max(wanted, min), max);
  if (!step) return [nearest];
  const tidy = (value: number): number => (Number.isInteger(value) ? value : Number(value.toPrecision(15))) + 0;
  return [0, 1, -1, 2, -2, 3, -3]
    .map((offset) => tidy((Math.round(nearest / step) + offset) * step))
    .filter((value) => value >= min && value <= max);
}

/** Where a column, a cast or a test for truth goes wrong. */
export const awkwardIntegers = [
  ...[0, 0, -1, 1, 255, 256, 32768, 65536, 1000000, 2 ** 24 + 1],
  ...[2 ** 31 - 1, 2 ** 31, -(2 ** 31) - 1, 2 ** 32 + 1, 1234567890123456, 2 ** 53 - 1, 1 - 2 ** 53],
];

/** Where rounding, single precision or an exponent shows. */
export const awkwardFractions = [
  0.1,
  0.5,
  -1.5,
  1.005,
  19.99,
  0.1 + 0.2,
  1 / 3,
  1e-7,
  123456789.12345679,
  -0.000123456789,
];
