import { pipeline, Readable, type Transform } from 'node:stream';
import { constants, createBrotliCompress, createDeflate, createDeflateRaw, createGzip } from 'node:zlib';
import type { RawResponse, Surrounding } from './surrounding.ts';

// Each chunk is flushed, so that a stream's events still arrive one by one.
const flushed = { flush: constants.Z_SYNC_FLUSH };
const gzip = (): Transform => createGzip(flushed);
const brotli = (): Transform =>
  createBrotliCompress({ flush: constants.BROTLI_OPERATION_FLUSH, params: { [constants.BROTLI_PARAM_QUALITY]: 4 } });

function encoded(response: RawResponse, encoding: string, encoders: Transform[]): RawResponse {
  // A failure destroys the last stream too, and so reaches whoever reads the body.
  const body = encoders.reduce<Readable>((from, to) => pipeline(from, to, () => {}), Readable.from(response.body));
  return { ...response, headers: { ...response.headers, 'content-encoding': encoding, vary: 'Accept-Encoding' }, body };
}

function always(id: string, does: string, encoding: string, ...encoders: (() => Transform)[]): Surrounding {
  return {
    id,
    does,
    lossless: true,
    hop: (site) => async (_, next) => {
      const response = await next();
      if (response.status === 204) return response;
      site.acted();
      const streams = encoders.map((create) => create());
      return encoded(response, encoding, streams);
    },
  };
}

export const encodings: Surrounding[] = [
  always('gzip', 'Every answer is gzipped, asked for or not.', 'gzip', gzip),
  always('brotli', 'Every answer is compressed with Brotli, asked for or not.', 'br', brotli),
  always('deflate', 'Every answer is deflated, asked for or not.', 'deflate', () => createDeflate(flushed)),
  always('bare-deflate', 'Every answer is deflated with no zlib header, as some old servers do.', 'deflate', () =>
    createDeflateRaw(flushed),
  ),
  always('compressed-twice', 'A proxy gzips each answer, and a CDN compresses it again.', 'gzip, br', gzip, brotli),
];
