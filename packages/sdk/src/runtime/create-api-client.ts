import { createMethods } from '../core/create-methods.ts';
import type { Operation as CoreOperation } from '../core/dialect.ts';
import type { ClientOptions } from '../core/options.ts';
import type { RawRequests } from '../core/raw-request.ts';
import { readBaseUrl } from '../core/url.ts';
import { TurnwiseError } from '../errors/turnwise-error.ts';
import { type CredentialOptions, readCredentials } from './credentials.ts';
import { type Method, withPages } from './pages.ts';
import { prepare } from './prepare.ts';
import { readResult } from './read-result.ts';
import { send } from './send.ts';
import { type ClientTable, rowOf } from './table.ts';

/** The options of a generated `createClient`. `Scheme` holds the names of the document's security schemes. */
export interface ApiClientOptions<Scheme extends string = never>
  extends Omit<ClientOptions, 'dangerouslyAllowBrowser' | 'validator'>,
    CredentialOptions<Scheme> {
  /** Takes the place of the path in the document's `servers`. `''` leaves that out. */
  basePath?: string | undefined;
  /** Checks requests and responses against the document. Import it from the generated `validator.ts`. */
  validator?: ClientOptions['validator'];
}

/** Checks the options, and makes a method of each operation. `Methods` is generated from the same table. */
export function createApiClient<Methods>(table: ClientTable, options: ApiClientOptions<string>): Methods & RawRequests {
  const { name, basePath: documented = '', securitySchemes = {} } = table;
  const basePath = (options.basePath ?? documented).replace(/\/+$/, '');
  if (basePath && !basePath.startsWith('/')) throw new TurnwiseError('basePath must be empty or start with "/".');
  if (options.validator && options.validator.api !== name) {
    throw new TurnwiseError('That validator is for another API. Import the validator.ts that lies beside client.ts.');
  }
  // An address is often handed out with the base path on it, and the operations' paths have it already.
  const given = new URL(readBaseUrl(options.baseUrl));
  const prefix =
    given.pathname.endsWith(basePath) && basePath ? given.pathname.slice(0, -basePath.length) : given.pathname;
  const operations = table.operations.map((row) => ({ ...row, path: basePath + row.path.slice(documented.length) }));

  const credentialsFor = readCredentials(options, securitySchemes);
  // `request` calls routes that the document lacks, with whichever credential opens others.
  const anyRoute = operations.flatMap(({ scheme, security }) => security ?? (scheme ? [[scheme]] : []));
  const methods = createMethods<Record<string, Method>>(
    { ...options, baseUrl: given.origin + prefix },
    {
      api: name,
      operations: operations as CoreOperation[],
      tokens: {},
      prepare,
      async send(call, init) {
        const row = rowOf(call);
        const raw = { ...row, scheme: undefined, security: anyRoute.length > 0 ? anyRoute : undefined };
        return send(call, init, await credentialsFor(row.id === 'request' ? raw : row));
      },
      read: readResult,
    },
  );
  for (const { id, paging } of operations) if (paging) methods[id] = withPages(id, methods[id] as Method, paging);
  return methods as Methods & RawRequests;
}
