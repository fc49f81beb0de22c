import { formats, type Input, type Issue, invalidAll, pointerKeys, type Route } from '@turnwise/domain';
import express, { type Request, type RequestHandler } from 'express';
import type { middleware } from 'express-openapi-validator';
import { withoutLastSlash } from '../path-template.ts';
import type { ServedRoute } from '../served-route.ts';
import { documentOf } from './documents.ts';

type Options = Parameters<typeof middleware>[0];

const PLACES: Record<string, Issue['in']> = { body: 'body', query: 'query', headers: 'header', params: 'path' };

/** express-openapi-validator for a group of routes, followed by `then` for the requests that pass. */
export function validatorFor(routes: readonly ServedRoute[], then: RequestHandler): RequestHandler {
  // The library takes a third of a second to load, so start-up does not wait for it.
  async function create(): Promise<RequestHandler> {
    const library = await import('express-openapi-validator');
    const validator = library.middleware({
      apiSpec: documentOf(routes) as Options['apiSpec'],
      validateApiSpec: false,
      validateRequests: { allErrors: true, allowUnknownQueryParameters: true },
      // It misses streams, 5xx answers and its own refusals, so `encodeReply` checks every answer instead.
      validateResponses: false,
      // Callers are authenticated before their body is read, which is earlier than this.
      validateSecurity: false,
      fileUploader: false,
      // Otherwise it skips, without a word, a router that is mounted under a prefix.
      useRequestUrl: true,
      ajvFormats: { mode: 'full' },
      formats: Object.fromEntries(
        Object.entries(formats).map(([name, validate]) => [name, { type: 'string' as const, validate }]),
      ),
    });
    return express.Router().use(validator, then);
  }

  let created: Promise<RequestHandler> | undefined;
  let ready: RequestHandler | undefined;
  return async (request, response, next) => {
    created ??= create();
    ready ??= await created;
    ready(request, response, next);
  };
}

/**
 * Puts the parsed input where the library reads it, and returns a function that puts back what the caller sent.
 * Left to itself, the library would take "0x10" for an integer, write numbers into the request's headers, and compile
 * and keep a validator for every distinct spelling of Content-Type.
 */
export function showInput(request: Request, input: Input, mediaType: string | undefined): () => void {
  const { url, headers } = request;
  // Its document has no path with a last slash, which an app with `strict routing` would tell apart.
  request.url = withoutLastSlash(request.path);
  request.headers = Object.assign({}, headers, { 'content-type': mediaType });
  request.body = input.body;
  // Express 5 has a getter here, which parses the URL anew each time.
  Object.defineProperty(request, 'query', { value: { ...input.query }, configurable: true, writable: true });
  return () => {
    request.url = url;
    request.headers = headers;
  };
}

/** The refusal for the library's error. Any other error is returned as it is. */
export function asRefusal(error: unknown, route: Route): unknown {
  const { status, errors } = (error ?? {}) as {
    status?: number;
    errors?: { path: string; message: string; errorCode?: string }[];
  };
  if (status !== 400 || !errors?.length) return error;
  const issues = errors.map(({ path, message, errorCode }): Issue => {
    const [place = '', ...field] = pointerKeys(path);
    const where = PLACES[place] ?? 'body';
    const header = route.parameters.find(({ name }) => where === 'header' && name.toLowerCase() === field[0]);
    const problem = errorCode?.startsWith('required.') ? 'is required' : message;
    return { in: where, field: header ? [header.name] : field, problem };
  });
  return invalidAll(issues);
}
