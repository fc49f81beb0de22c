import { $ } from '@hey-api/openapi-ts';
import { hasParams, type Method } from '../client/methods.ts';
import type { Outcome } from '../client/result.ts';
import {
  commentLines,
  constantPool,
  type Instance,
  importedType,
  literal,
  type PluginConfig,
  plugin,
  schemaType,
  type TypeNode,
} from './dsl.ts';

export interface MethodsOptions {
  /** The module that has `ApiPromise`, `Operation` and the other types of the run-time. */
  runtime: string;
  /** What the names of the types `Methods` and `ErrorBodies` begin with. */
  prefix?: string;
  /** The type of a stream of some items. The default is the run-time's `ItemStream`. */
  streamType?(instance: Instance, item: TypeNode): TypeNode;
  /** What goes into the table for a method. The default is its whole row. */
  rowOf?(method: Method): object;
}

const PLAIN_TYPES: Record<Outcome, string> = {
  json: '',
  text: 'string',
  blob: 'Blob',
  nothing: 'undefined',
  unknown: 'unknown',
};

/** Writes the type of a client's methods, that of its error bodies, and the table `operations`. */
export function methodsPlugin(methods: Method[], options: MethodsOptions): PluginConfig {
  const { runtime, prefix = '', rowOf = ({ row }) => row } = options;
  return plugin('methods', 'client', (instance) => {
    const declare = (name: string) => instance.symbol(prefix + name, { meta: { tool: 'turnwise', resource: name } });
    const members = $.type.object();
    const errorBodies = $.type.object();
    for (const method of methods) {
      const { id, name } = method.operation;
      for (const signature of signaturesOf(instance, method, options)) {
        members.prop(signature.name, (member) => member.doc(signature.doc).type(signature.type));
      }
      const errors = method.schemas.Errors
        ? schemaType(instance, `${name}Errors`)
        : $.type('Record').generics('never', 'never');
      errorBodies.prop(id, (member) => member.type(errors));
    }
    instance.node(
      $.type
        .alias(declare('Methods'))
        .export()
        .doc('One method for each operation, and one more for each that can also stream.')
        .type(members),
    );
    instance.node(
      $.type
        .alias(declare('ErrorBodies'))
        .export()
        .doc("The JSON body of each operation's failures, by status.")
        .type(errorBodies),
    );

    // Most operations of a document have the same choice of credentials.
    const shared = constantPool(instance, 'security');
    const rows = methods.map((method) => {
      const row: { security?: unknown[] | undefined } = rowOf(method);
      return row.security?.length ? { ...row, security: shared(row.security) } : row;
    });
    const table = instance.symbol('operations', { meta: { tool: 'turnwise', resource: 'operations' } });
    const type = $.type('Array').generic(importedType(instance, runtime, 'Operation'));
    instance.node($.const(table).export().type(type).assign(literal(rows)));
  });
}

function signaturesOf(instance: Instance, method: Method, { runtime, streamType }: MethodsOptions) {
  const { operation, outcomes, schemas, row } = method;
  const { id, name, description, deprecated } = operation;
  const core = (type: string) => importedType(instance, runtime, type);
  const own = (suffix: string) => schemaType(instance, name + suffix);
  const summary = operation.summary?.trim().replace(/\.$/, '');

  function signature(
    methodName: string,
    title: string | undefined,
    hint: string | undefined,
    options: string,
    result: TypeNode,
  ) {
    // Where an operation declares headers, its own type says what they may be.
    const shared = schemas.Params.properties?.headers
      ? $.type('Omit').generics(core(options), $.type.literal('headers'))
      : core(options);
    const params = hasParams(method) ? $.type.and(own('Params'), shared) : shared;
    const isOptional = !schemas.Params.required?.length;
    return {
      name: methodName,
      doc: commentLines([
        title,
        description,
        hint,
        `\`${row.method} ${row.path}\``,
        deprecated ? '@deprecated' : undefined,
      ]),
      type: $.type
        .func()
        .param('params', (param) => param.optional(isOptional).type(params))
        .returns(result),
    };
  }

  function whole() {
    const types = outcomes.map((outcome) => (outcome === 'json' ? own('Result') : $.type(PLAIN_TYPES[outcome])));
    const result = outcomes.join() === 'nothing' ? $.type('void') : $.type.or(...types);
    const title = summary && `${summary}.`;
    if (!row.paging) {
      const hint = row.stream && `This method waits for the whole reply. \`${row.stream.method}\` streams it.`;
      return signature(id, title, hint, 'RequestOptions', core('ApiPromise').generic(result));
    }
    const present = (type: TypeNode) => $.type('NonNullable').generic(type);
    const list = row.paging.items.reduce((type, key) => present(type.idx($.type.literal(key))), present(own('Result')));
    const hint = 'Await it for one page, or loop over it with `for await` for the items of all pages.';
    return signature(id, title, hint, 'RequestOptions', core('PagedPromise').generics(result, list.idx('number')));
  }

  function streamed({ method: methodName, flag }: NonNullable<typeof row.stream>) {
    const item = schemas.Event ? own('Event') : $.type('unknown');
    const stream = streamType?.(instance, item) ?? core('ItemStream').generic(item);
    const hint = `This method ${flag ? 'sets `stream` itself, and ' : ''}resolves as soon as the events can be read.`;
    return signature(
      methodName,
      summary && `${summary}, as a stream.`,
      hint,
      'StreamOptions',
      core('ApiPromise').generic(stream),
    );
  }

  return [...(outcomes.length > 0 ? [whole()] : []), ...(row.stream ? [streamed(row.stream)] : [])];
}
