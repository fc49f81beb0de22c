import type { NamedApi, NamedOperation } from '../model/name-api.ts';
import type { Schemas } from '../model/schemas.ts';
import { findPaging } from './paging.ts';
import { planRequest } from './request.ts';
import { planResult } from './result.ts';
import { planSecurity } from './security.ts';

/** All that the client's plugins need to know about one operation. */
export type Method = ReturnType<typeof planMethod>;

export function planMethod(operation: NamedOperation, api: NamedApi) {
  const { outcomes, result, errors, stream, row: answer } = planResult(operation, api.schemas);
  const request = planRequest(operation, api, stream !== undefined);
  const paging = result && findPaging(request.selectors, result, api.schemas);
  const { id, method, basePath, path } = operation;
  return {
    operation,
    outcomes,
    /** They are named `<Name>Params`, `<Name>Result` and so on. */
    schemas: { Params: request.schema, Result: result, Event: stream?.item, Errors: errors },
    /** Its row in the table from which the run-time makes the methods. */
    row: {
      id,
      method,
      path: basePath + path,
      ...planSecurity(operation, api.securitySchemes),
      ...request.row,
      ...answer,
      stream: stream && {
        method: outcomes.length > 0 ? operation.streamId : id,
        end: stream.end,
        flag: request.hasStreamFlag || undefined,
        lines: stream.lines,
      },
      paging,
    },
  };
}

export function hasParams({ schemas }: Method): boolean {
  return Object.keys(schemas.Params.properties ?? {}).length > 0;
}

/** The schemas of some methods by their names. */
export function schemasOfMethods(methods: Method[], parts: readonly (keyof Method['schemas'])[]): Schemas {
  const named = methods.flatMap((method) =>
    parts.flatMap((part) => {
      const schema = part === 'Params' && !hasParams(method) ? undefined : method.schemas[part];
      return schema ? [[method.operation.name + part, schema]] : [];
    }),
  );
  return Object.fromEntries(named);
}
