import { hashToken } from '@turnwise/domain';
import { API_NAMES } from '../core/world-file.ts';
import type { OpenPoint, Variation } from './variation.ts';

/** The server's own choice, and two turns for the others. */
const TURNS = 3;

/**
 * The variations that a mock takes. Seeds come in threes (1 to 3, 4 to 6, …), and in each three every open point gets
 * the server's choice once and each of its other choices at least once.
 */
export function chooseVariations(
  api: string,
  points: readonly OpenPoint[],
  vary: boolean | readonly string[],
  seed = 1,
): Variation[] {
  if (vary === false) return [];
  if (vary !== true) return named(api, points, vary);
  const three = Math.floor((seed - 1) / TURNS);
  return points.flatMap(([first, second = first]) => {
    const offset = Number.parseInt(hashToken(`${three} ${first.name}`).slice(0, 6), 16);
    return [[], [first], [second]][(seed - 1 - three * TURNS + offset) % TURNS] ?? [];
  });
}

function named(api: string, points: readonly OpenPoint[], names: readonly string[]): Variation[] {
  const known = points.flat().flatMap((variation) => variation?.name ?? []);
  const isOfOtherApi = (name: string) => API_NAMES.some((other) => other !== api && name.startsWith(`${other}/`));
  const unknown = names.find((name) => !known.includes(name) && !isOfOtherApi(name));
  if (unknown !== undefined) {
    throw new TypeError(`vary names "${unknown}", which is no variation. Those of ${api} are: ${known.join(', ')}.`);
  }
  return points.flatMap((point) => {
    const chosen = point.filter((variation): variation is Variation => names.includes(variation?.name ?? ''));
    if (chosen.length < 2) return chosen;
    throw new TypeError(
      `vary names "${chosen[0]?.name}" and "${chosen[1]?.name}", which exclude each other. Keep one.`,
    );
  });
}
