import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { machine } from '../../src/engine/machine.ts';
import { mangling } from '../../src/engine/mangling.ts';
import type { Move } from '../../src/engine/sequences.ts';
import { args, dealJsonMaps, dealLines, dealStringMaps, denseText, text } from '../../src/engine/values.ts';
import { shrink } from '../../src/run/shrink.ts';
import { breaksLine } from '../../src/values/hands.ts';
import { keys, pieces } from '../../src/values/pieces.ts';

const command = (more = {}) => ({
  args: args({ slot: fc.nat(1), text }, 'slot'),
  rules: [],
  run: async () => {},
  ...more,
});
const commands = { make: command({ weight: 0 }), a: command(), b: command(), c: command(), d: command(), e: command() };
const [random] = machine({
  id: 'letters',
  initial: () => ({}),
  commands: { ...commands, drop: command({ final: true }) },
  walks: {},
  random: { opening: fc.constant<any>([['make', { slot: 0 }]]), closing: [['make', { slot: 1 }]], length: 20 },
});

function sequences(seed: number, count: number): Move[][] {
  const series = random!.series!(seed);
  return Array.from({ length: count }, () => series.next().value);
}

const onFirst = (moves: Move[]): string[] => moves.filter(({ args }) => args.slot === 0).map(({ command }) => command);
const draw = <T>(arbitrary: fc.Arbitrary<T>, seed = 1): T => fc.sample(arbitrary, { seed, numRuns: 1 })[0]!;

describe('random sequences', () => {
  test('follow from the seed', () => {
    expect(sequences(1, 2)).toEqual(sequences(1, 2));
    expect(sequences(1, 2)).not.toEqual(sequences(2, 2));
  });

  test('reach nearly every pair of commands in two, which chance would not', () => {
    const pairsUnder = (seed: number): number => {
      const pairs = sequences(seed, 2).flatMap((moves) => onFirst(moves).map((name, at, all) => all[at - 1] + name));
      return new Set(pairs.filter((pair) => pair.length === 2)).size;
    };
    expect([1, 2, 3, 4, 5].reduce((sum, seed) => sum + pairsUnder(seed), 0) / 5).toBeGreaterThan(21);
  });

  test('keep a final command until after the closing moves', () => {
    const places = sequences(1, 6).map((moves) => moves.findIndex(({ command }) => command === 'drop'));
    expect(Math.min(...places.filter((place) => place >= 0))).toSatisfy((place: number) => place > 21 && place < 26);
  });

  test('shrink to the moves and the part of a value that matter', async () => {
    const failsAt = (moves: Move[]): number =>
      moves.findIndex(
        ({ command, args }, at) =>
          command === 'b' &&
          args.slot === 0 &&
          /[äöüß]/.test((args as any).text) &&
          /^make.*a.*a/.test(onFirst(moves.slice(0, at).filter((one) => one.command !== 'drop')).join('')),
      );
    const attempt = async (input: unknown) => {
      const steps = failsAt(input as Move[]) + 1;
      return steps > 0 ? { input: (input as Move[]).slice(0, steps), steps } : undefined;
    };
    const first = await attempt(sequences(1, 30).find((moves) => failsAt(moves) > 12));
    const { input } = await shrink(first!, { smaller: random!.shrink!, attempt, hasRoom: () => true });
    expect(onFirst(input)).toEqual(['make', 'a', 'a', 'b']);
    expect(input.map(({ args }) => (args as any).text?.length ?? 0).join()).toMatch(/^0,0,0,\d$/);
  });
});

describe('dealt values', () => {
  const all = Object.values(pieces).flat();

  test('six lines have every piece that fits a line, and one message has all', () => {
    const lines = Array.from({ length: 6 }, dealLines()).map((line) => draw(line));
    expect(all.filter((piece) => !breaksLine(piece) && !lines.join().includes(piece))).toEqual([]);
    expect(lines.filter((line) => line.length > 200 || breaksLine(line))).toEqual([]);
    expect(all.filter((piece) => !draw(denseText).includes(piece))).toEqual([]);
  });

  test.each([dealJsonMaps, dealStringMaps])('two maps have every key, in under 2 KB each', (dealer) => {
    const maps = Array.from<unknown, fc.Arbitrary<object>>({ length: 2 }, dealer()).map((map) => draw(map));
    expect(maps.flatMap(Object.keys)).toEqual(expect.arrayContaining(keys.flat()));
    expect(Math.max(...maps.map((map) => Buffer.byteLength(JSON.stringify(map))))).toBeLessThan(1950);
  });
});

describe('a text with many hazards', () => {
  const written = draw(denseText);

  test.each<[string, (text: string) => string]>([
    ['a template engine', (one) => one.replace(/\{\{.*?\}\}|\$\{.*?\}/g, '')],
    ['a sanitiser that gives up', (one) => one.replaceAll('&', '&amp;').replace(/<x.*/s, '')],
    ['a wrong encoding', (one) => Buffer.from(one).toString('latin1')],
    ['compatibility forms', (one) => one.normalize('NFKC')],
  ])('is known after %s', (_, damage) => {
    expect(mangling(written, damage(written))).toBe('text');
  });

  test('is not taken for another, for itself with more, or for one with another mark', () => {
    expect([draw(denseText, 2), `${written} more`, ''].map((other) => mangling(written, other))).toEqual(
      Array(3).fill(undefined),
    );
    expect(mangling(`turnwise-a-1 ${written}`, `turnwise-a-2 ${written}`)).toBeUndefined();
  });
});
