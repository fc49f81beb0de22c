import { invalid, Refusal, tooLarge } from '@turnwise/domain';
import express, { type Request, type RequestHandler, type Response } from 'express';

const readers = new Map<number, RequestHandler>();

/** A request's bytes, inflated if they were compressed. */
export async function readBody(request: Request, response: Response, limit: number): Promise<Uint8Array> {
  const reader = readers.get(limit) ?? express.raw({ type: () => true, limit });
  readers.set(limit, reader);
  // The reader would take in the whole body before it refused.
  if (Number(request.headers['content-length']) > limit) throw tooLarge(limit);
  const failure = await new Promise<unknown>((resolve) => reader(request, response, resolve));
  if (failure) throw refusalFor(failure as { status?: number }, limit);

  const body: unknown = request.body;
  if (body instanceof Uint8Array) return body;
  // An implementer's app may have run express.json() already.
  return Buffer.from(body === undefined ? '' : JSON.stringify(body));
}

function refusalFor({ status }: { status?: number }, limit: number): Refusal {
  if (status === 413) return tooLarge(limit);
  if (status === 415) return new Refusal(415, 'The Content-Encoding is not supported. Use gzip, deflate, br or none.');
  return invalid({ in: 'body', field: [], problem: 'is cut short, or does not match its Content-Encoding' });
}
