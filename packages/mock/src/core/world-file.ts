import type { AnyApi } from '@turnwise/domain';
import { validateData } from '@turnwise/files/validate';
import { z } from 'zod';

/** The reference server's world file, as an object. Each API's page in the manual describes its section. */
export interface WorldFile {
  formatVersion?: number;
  elva?: object | null;
  soat?: object | null;
  velents?: object | null;
  domus?: object | null;
}

export const API_NAMES = ['elva', 'soat', 'velents', 'domus'] as const;

/** One API's section, checked and filled in as the server does it. The other sections are left to their own mocks. */
export function sectionOf({ name, world }: AnyApi, file: WorldFile): unknown {
  if (typeof file !== 'object' || file === null || Array.isArray(file)) {
    throw new TypeError('world is not an object. Give what your world file holds, such as { soat: { projects } }.');
  }
  const sections = API_NAMES.map((api) => [api, api === name ? world.schema(z).prefault({}) : z.unknown().optional()]);
  const schema = z.strictObject({ formatVersion: z.literal(1).optional(), ...Object.fromEntries(sections) });
  const others = API_NAMES.filter((api) => api !== name).map((api) => [api, undefined]);
  try {
    const data = { ...file, ...Object.fromEntries(others) };
    return validateData<Record<string, unknown>>(data, 'world', { schema, env: globalThis.process?.env ?? {} })[name];
  } catch (cause) {
    throw new TypeError((cause as Error).message, { cause });
  }
}
