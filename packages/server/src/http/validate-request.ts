import { formats, type Input, type Issue, pointerKeys, type Route } from '@turnwise/domain';
import type { Response } from 'express';
import type { RequestValidator } from 'express-openapi-validator/dist/middlewares/openapi.request.validator.js';

// express-openapi-validator judges each request. Its request validator is used without the middleware around it, on a
// request that has been routed and parsed already, so the package is pinned to one version. That middleware:
// - compiles the schema of OpenAPI itself for every document, which stalls the process at a first request;
// - tries a new regular expression for every path of its document, on every request;
// - fills in defaults, and coerces "0x10" to an integer;
// - keeps a validator for every distinct Content-Type that a caller sends;
// - skips a request whose mount path it cannot make out.

type Document = ConstructorParameters<typeof RequestValidator>[0];
type Request = Parameters<RequestValidator['validate']>[0];
type Validate = (input: Input, response: Response) => unknown;

const PLACES: Record<string, Issue['in']> = { body: 'body', query: 'query', headers: 'header', params: 'path' };
// They go on to Ajv.
const OPTIONS = {
  allErrors: true,
  allowUnknownQueryParameters: true,
  coerceTypes: false,
  useDefaults: false,
  strict: false,
  meta: false,
  validateSchema: false,
  formats: Object.fromEntries(
    Object.entries(formats).map(([name, validate]) => [name, { type: 'string' as const, validate }]),
  ),
};

// Promises, so that requests which arrive together share one validator.
const validators = new WeakMap<Route, Promise<Validate>>();

/** How a request breaks its route's schemas. */
export async function validateRequest(route: Route, input: Input, response: Response): Promise<Issue[]> {
  if (!validators.has(route)) validators.set(route, createValidator(route));
  const validate = (await validators.get(route)) as Validate;
  try {
    validate(input, response);
    return [];
  } catch (error) {
    return issuesOf(error, route);
  }
}

/** Makes a function that throws the library's error for an invalid request. */
async function createValidator(route: Route): Promise<Validate> {
  // It takes a while to load, so start-up does not wait for it.
  const library = await import('express-openapi-validator/dist/middlewares/openapi.request.validator.js');
  const { method, path: url, parameters, body } = route;
  // A copy, since the library changes what it is given.
  const schema = structuredClone({
    parameters: parameters.map((parameter) => ({ ...parameter, allowReserved: true })),
    requestBody: body && { required: body.required, content: { 'application/json': { schema: body.schema } } },
  });
  const document = { openapi: '3.1.0', info: { title: route.operation, version: '1' }, paths: {} };
  const validator = new library.RequestValidator(document as Document, OPTIONS);

  return ({ path, query, headers, body }, response) => {
    const named: Record<string, unknown> = { 'content-type': 'application/json' };
    for (const [name, value] of Object.entries(headers)) named[name.toLowerCase()] = value;
    const params = { ...path };
    const openapi = { expressRoute: url, openApiRoute: url, pathParams: params, schema };
    const view = { method, originalUrl: url, path: url, openapi, params, query: { ...query }, headers: named, body };
    return validator.validate(view as unknown as Request, response, () => {});
  };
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
