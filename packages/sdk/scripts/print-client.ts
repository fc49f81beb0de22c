import type { Api, Operation } from './read-api.ts';
import { typeName } from './write-schemas.ts';

/** The source of client.ts: the methods' types and doc comments, and the table from which the core makes them. */
export function printClient({ id, name, operations }: Api): string {
  const paged = operations.filter(({ pageItems }) => pageItems);

  return `// Generated from specs/${id} by scripts/generate.ts. Do not edit.
import type * as Core from '../../core/index.ts';
import type * as Types from './types.gen.ts';

/** One method for each ${name} operation, and one more for each that can stream. */
export interface ${name}Methods {
${operations.flatMap(printMethods).join('\n\n')}
}

/** The JSON body of each operation's failures, by status. */
export interface ${name}ErrorBodies {
${operations.map((operation) => `  ${operation.id}: Types.${operation.name}Errors;`).join('\n')}
}

/** How to walk each paged list. A list without a pager is a compile error. */
export type ${name}Pagers = {
${paged.map((operation) => `  ${operation.id}: Core.Pager<Types.${operation.name}Result>;`).join('\n')}
};

export const operations: Core.Operation[] = [
${operations.map(printEntry).join('\n')}
];
`;
}

/** The source of public-types.ts: the components, and what each method takes and gives. */
export function printPublicTypes({ id, components, operations }: Api): string {
  const publicTypes = [
    ...Object.keys(components).map(typeName),
    ...operations.filter(hasParams).map((operation) => `${operation.name}Params`),
    ...operations.filter(({ schemas }) => schemas.Result).map((operation) => `${operation.name}Result`),
  ];
  return `// Generated from specs/${id} by scripts/generate.ts. Do not edit.
export type { ${publicTypes.join(', ')} } from './types.gen.ts';
`;
}

function printMethods(operation: Operation): string[] {
  const { id, name, summary, description, returns, stream, schemas, pageItems } = operation;
  const optional = schemas.Params.required?.length ? '' : '?';
  const params = (options: string) =>
    `params${optional}: ${hasParams(operation) ? `Types.${name}Params & ` : ''}Core.${options}`;
  const result = returns ? { text: 'string', nothing: 'void' }[returns] : `Types.${name}Result`;
  const route = `\`${operation.method} ${operation.path}\``;

  const promise = pageItems
    ? `Core.PagedPromise<${result}, ${result}['${pageItems}'][number]>`
    : `Core.ApiPromise<${result}>`;
  const hint = pageItems
    ? 'Await it for one page, or loop over it with `for await` for the items of all pages.'
    : stream && `This method waits for the whole reply. \`${stream.method}\` streams it.`;
  const plain = `${docComment([`${summary}.`, description, hint, route])}\n  ${id}(${params('RequestOptions')}): ${promise};`;
  if (!stream) return [plain];

  const streamHint = 'This method sets `stream` itself, and resolves as soon as the events can be read.';
  const events = `Core.ApiPromise<Core.EventStream<Exclude<Types.${name}Event, { error: string }>>>`;
  const doc = docComment([`${summary}, as a stream.`, description, streamHint, route]);
  return [plain, `${doc}\n  ${stream.method}(${params('StreamOptions')}): ${events};`];
}

function printEntry({ id, method, path, scheme, body, returns, stream }: Operation): string {
  return `  ${JSON.stringify({ id, method, path, scheme, body, returns, stream })},`;
}

function hasParams({ schemas }: Operation): boolean {
  return Object.keys(schemas.Params.properties ?? {}).length > 0;
}

function docComment(paragraphs: (string | undefined)[]): string {
  const text = paragraphs
    .flatMap((paragraph) => paragraph?.trim() || [])
    .join('\n\n')
    .replaceAll('*/', '*\\/');
  return ['  /**', ...text.split('\n').map((line) => `   * ${line}`.trimEnd()), '   */'].join('\n');
}
