import { readDataFile } from '@turnwise/files';
import { z } from 'zod';
import { registry } from '../apis/registry.ts';

/** Each API's section of a world file. A section that is left out is an empty world. */
export async function readWorldFile(path: string): Promise<Record<string, unknown>> {
  const apis = await Promise.all(Object.values(registry).map((load) => load()));
  const sections = Object.fromEntries(apis.map(({ name, world }) => [name, world.schema(z).prefault({})]));
  const schema = z.strictObject({ formatVersion: z.literal(1).optional(), ...sections });
  return readDataFile(path, { kind: 'world', schema });
}
