import type { Transform } from 'node:stream';
import zlib from 'node:zlib';

export type Chunks = AsyncIterable<Uint8Array> | Iterable<Uint8Array>;

/** An answer's body is not in the encoding that it names, or names one that this Node does not have. */
export class UndecodableError extends Error {}

/** Each layer costs memory, and no real chain of proxies adds more. */
const MAX_LAYERS = 5;

/** Node has it from 22.15 on. */
const { createZstdDecompress } = zlib as { createZstdDecompress?: () => Transform };

const DECODERS = new Map<string, ((firstByte: number) => Transform) | undefined>([
  ['gzip', () => zlib.createGunzip()],
  ['x-gzip', () => zlib.createGunzip()],
  // The standard wants a zlib header, whose first byte ends in 8. Some servers leave it out.
  ['deflate', (firstByte) => ((firstByte & 0x0f) === 8 ? zlib.createInflate() : zlib.createInflateRaw())],
  ['br', () => zlib.createBrotliDecompress()],
  ['zstd', createZstdDecompress && (() => createZstdDecompress())],
]);

/** Undoes the encodings that a `Content-Encoding` header lists, chunk by chunk, so that a stream stays one. */
export async function* decoded(chunks: Chunks, header = ''): AsyncIterable<Uint8Array> {
  const names = header.toLowerCase().match(/[^\s,]+/g) ?? [];
  const layers = names.filter((name) => name !== 'identity');
  if (layers.length > MAX_LAYERS) throw new UndecodableError(`the answer has ${layers.length} content encodings`);
  yield* layers.reduceRight(withoutLayer, chunks);
}

/**
 * The same for a body that `fetch` gave. A real `fetch` has decoded it and left the header in place, while a handler
 * that stands in for one has not. The APIs send only text, so the first bytes tell which it was.
 */
export async function* decodedOnce(chunks: Chunks, header?: string): AsyncIterable<Uint8Array> {
  const { first, all } = await peek(chunks);
  if (first) yield* isText(first) ? all : decoded(all, header);
}

async function* withoutLayer(chunks: Chunks, name: string): AsyncIterable<Uint8Array> {
  const { first, all } = await peek(chunks);
  // An answer with no body, such as a 204, may name an encoding all the same.
  if (!first) return;
  const decoder = DECODERS.get(name)?.(first[0] ?? 0);
  if (!decoder) {
    const why = name === 'zstd' ? 'which needs Node 22.15 or later' : 'which is not known';
    throw new UndecodableError(`the answer has the content encoding "${name.slice(0, 40)}", ${why}`);
  }

  let sourceError: unknown;
  void pour(all, decoder)
    .catch((error: unknown) => {
      sourceError = error;
    })
    // Ending, where a pipeline would destroy, lets out what had arrived before a connection broke.
    .then(() => decoder.end());
  try {
    yield* decoder;
  } catch (error) {
    const reason = error instanceof Error ? error.message : String(error);
    throw (
      sourceError ?? new UndecodableError(`the answer is not valid ${name}, as its content encoding says: ${reason}`)
    );
  }
  if (sourceError) throw sourceError;
}

async function pour(chunks: Chunks, decoder: Transform): Promise<void> {
  for await (const chunk of chunks) {
    if (decoder.destroyed) return;
    await new Promise((resolve) => decoder.write(chunk, resolve));
  }
}

/** The first chunk that is not empty, and all the chunks from that one on. */
async function peek(chunks: Chunks): Promise<{ first?: Uint8Array; all: Chunks }> {
  const rest = (async function* () {
    for await (const chunk of chunks) if (chunk.length > 0) yield chunk;
  })();
  const { value: first } = await rest.next();
  if (!first) return { all: [] };
  const all = (async function* () {
    yield first;
    yield* rest;
  })();
  return { first, all };
}

function isText(bytes: Uint8Array): boolean {
  const start = new TextDecoder().decode(bytes.subarray(0, 16), { stream: true });
  return !/[\p{Cc}\uFFFD]/u.test(start.replace(/[\t\r\n]/g, ''));
}
