import { formats, type Input, type Issue, pointerKeys, type Route } from '@turnwise/domain';
import type { Request, RequestHandler, Response } from 'express';

// express-openapi-validator judges each request. It gets one document for each operation, made from the route table,
// and sees a request that has been routed and parsed already. That avoids its traps:
// - it tries a new regular expression for every path of its document, on every request;
// - it fills in defaults, and coerces "0x10" to an integer;
// - it keeps a validator for every distinct Content-Type that a caller sends;
// - it skips a request whose mount path it cannot make out.

type Library = typeof import('express-openapi-validator');
type Document = Parameters<Library['middleware']>[0]['apiSpec'];

const PATH = '/operation';
const PLACES: Record<string, Issue['in']> = { body: 'body', query: 'query', headers: 'header', params: 'path' };
const app = { enabled: () => false, param() {} };
// Promises, so that requests which arrive together share one validator.
const validators = new WeakMap<Route, Promise<RequestHandler[]>>();

/** How a request breaks its route's schemas. */
export async function validateRequest(route: Route, input: Input, response: Response): Promise<Issue[]> {
  const steps = validators.get(route) ?? createValidator(route);
  validators.set(route, steps);
  const request = viewOf(route, input);
  for (const step of await steps) {
    const error = await new Promise<unknown>((resolve) => step(request, response, resolve));
    if (error) return issuesOf(error, route);
  }
  return [];
}

async function createValidator(route: Route): Promise<RequestHandler[]> {
  // It takes a while to load, so start-up does not wait for it.
  const { middleware } = await import('express-openapi-validator');
  const operation = {
    parameters: route.parameters.map((parameter) => ({ ...parameter, allowReserved: true })),
    requestBody: route.body && {
      required: route.body.required,
      content: { 'application/json': { schema: route.body.schema } },
    },
    responses: {},
  };
  const document = {
    openapi: '3.1.0',
    info: { title: route.operation, version: '1' },
    paths: { [pathOf(route, (name) => `{${name}}`)]: { [route.method.toLowerCase()]: operation } },
  };
  return middleware({
    // The library changes the document that it is given, and mistakes a schema that appears twice for a cycle.
    apiSpec: JSON.parse(JSON.stringify(document)) as Document,
    validateApiSpec: false,
    validateSecurity: false,
    validateResponses: false,
    validateRequests: { allErrors: true, allowUnknownQueryParameters: true, coerceTypes: false },
    fileUploader: false,
    useRequestUrl: true,
    formats: Object.fromEntries(
      Object.entries(formats).map(([name, validate]) => [name, { type: 'string', validate }]),
    ),
  }) as RequestHandler[];
}

const pathOf = (route: Route, segment: (name: string) => string): string =>
  [PATH, ...route.parameters.filter((parameter) => parameter.in === 'path').map(({ name }) => segment(name))].join('/');

function viewOf(route: Route, { path, query, headers, body }: Input): Request {
  const url = pathOf(route, (name) => encodeURIComponent(String(path[name])));
  const named = Object.entries(headers).map(([name, value]) => [name.toLowerCase(), value]);
  const view = {
    app,
    method: route.method,
    url,
    originalUrl: url,
    path: url,
    baseUrl: '',
    query: { ...query },
    headers: { ...Object.fromEntries(named), 'content-type': 'application/json' },
    body,
  };
  return view as unknown as Request;
}

function issuesOf(error: unknown, route: Route): Issue[] {
  const { status, errors } = error as {
    status?: number;
    errors?: { path: string; message: string; errorCode?: string }[];
  };
  if (status !== 400 || !errors?.length) throw error;
  return errors.map(({ path, message, errorCode }) => {
    const [place = '', ...field] = pointerKeys(path);
    const where = PLACES[place] ?? 'body';
    const header = route.parameters.find(({ name }) => where === 'header' && name.toLowerCase() === field[0]);
    const problem = errorCode?.startsWith('required.') ? 'is required' : message;
    return { in: where, field: header ? [header.name] : field, problem };
  });
}
