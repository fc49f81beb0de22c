import { type Document, EVENTS_TYPE, JSON_TYPE, type Operation, type ResponseObject } from './document.ts';

// What `default` stands for in a handler's reply.
const ERROR_STATUSES = '400 | 401 | 403 | 404 | 409 | 413 | 415 | 422 | 429 | 500 | 502 | 503 | 504';

/** An operation's name as hey-api spells it in types. */
const typeName = (operationId: string): string =>
  operationId
    .replace(/(?<=[A-Z])[A-Z]+(?![a-z])/g, (letters) => letters.toLowerCase())
    .replace(/^./, (letter) => letter.toUpperCase());

/** hey-api types only the JSON of an operation that can also stream, so each stream's event gets a schema name. */
export function nameEvents(bundle: Document): void {
  for (const item of Object.values(bundle.paths)) {
    for (const operation of [item.get, item.post]) {
      const events = operation?.responses['200']?.content?.[EVENTS_TYPE];
      if (events) bundle.components.schemas[`${typeName(operation.operationId)}Streamed`] = events.schema;
    }
  }
}

/** The source of `operations.ts`: what each handler takes, and what it may answer. */
export function operationTypes(operations: Operation[]): string {
  const members = operations.map((operation) => {
    const name = `T.${typeName(operation.operationId)}`;
    const part = (key: string, where: string) =>
      operation.parameters?.some((parameter) => parameter.in === where)
        ? `NonNullable<${name}Data['${key}']>`
        : 'Record<string, never>';
    const replies = Object.entries(operation.responses).flatMap(([status, response]) =>
      repliesOf(name, status, response),
    );
    return `  /** ${operation.summary ?? operation.operationId} */
  ${operation.operationId}: {
    input: {
      path: ${part('path', 'path')};
      query: ${part('query', 'query')};
      headers: ${part('headers', 'header')};
      body: ${operation.requestBody ? `${name}Data['body']` : 'undefined'};
    };
    reply:${replies.map((reply) => `\n      | { ${reply}; headers?: Record<string, string> }`).join('')};
  };`;
  });
  return `import type * as T from './types.gen.ts';

/** What each operation takes, and what it may answer. */
export type Operations = {
${members.join('\n')}
};
`;
}

function repliesOf(name: string, status: string, { content = {} }: ResponseObject): string[] {
  const isDefault = status === 'default';
  const head = `status: ${isDefault ? ERROR_STATUSES : status}`;
  const json = `${name}${status.startsWith('2') ? 'Responses' : 'Errors'}[${isDefault ? "'default'" : status}]`;
  const replies = Object.keys(content).map((type) => {
    if (type === EVENTS_TYPE) return `${head}; events: AsyncIterable<${name}Streamed>`;
    return `${head}; body: ${type === JSON_TYPE ? json : 'string'}`;
  });
  return replies.length > 0 ? replies : [`${head}; body?: undefined`];
}
