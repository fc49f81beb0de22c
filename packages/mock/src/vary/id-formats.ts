import type { OpenPoint } from './variation.ts';

/** For an API whose ids are ours to shape: `conv_V1St…` becomes a UUID, or a string of digits. */
export const idFormats = (api: string): OpenPoint => [
  { name: `${api}/uuid-ids`, ids: (ids) => ({ opaque: () => ids.uuid() }) },
  // Too long for a JavaScript number, so that an app which converts it finds out.
  { name: `${api}/digit-ids`, ids: (ids) => ({ opaque: () => BigInt(`0x1${ids.hex(15)}`).toString() }) },
];
