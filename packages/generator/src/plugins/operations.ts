import { $ } from '@hey-api/openapi-ts';
import type { Handler, Reply } from '../server/handlers.ts';
import {
  type CodeSymbol,
  commentLines,
  type Instance,
  type PluginConfig,
  plugin,
  schemaType,
  type TypeNode,
} from './dsl.ts';

/** What a range stands for in a handler's reply. With plain numbers, any shape would pass for some status. */
const RANGES: Record<string, number[]> = {
  '2XX': [200, 201, 202, 203, 204, 205, 206, 207],
  '3XX': [300, 301, 302, 303, 304, 307, 308],
  '4XX': [400, 401, 402, 403, 404, 405, 406, 408, 409, 410, 411, 412, 413, 414, 415, 416, 422, 423, 424, 428, 429, 451],
  '5XX': [500, 501, 502, 503, 504, 507],
};

/** Writes the type `Operations`: what each handler takes, and what it may answer. */
export function operationsPlugin(handlers: Handler[], file: string): PluginConfig {
  return plugin('operations', file, (instance) => {
    const members = $.type.object();
    for (const { operation, replies } of handlers) {
      const { id, name, summary, method, basePath, path } = operation;
      const statuses = [...new Set(replies.map(({ status }) => status))];
      const answers = replies.map((reply) =>
        replyType(instance, name, reply, statusType(instance, reply.status, statuses)),
      );
      const types = $.type
        .object()
        .prop('input', (input) => input.type(schemaType(instance, `${name}Input`)))
        .prop('reply', (reply) => reply.type($.type.or(...answers)));
      members.prop(id, (member) => member.doc(commentLines([summary, `\`${method} ${basePath}${path}\``])).type(types));
    }
    const symbol = instance.symbol('Operations', { meta: { tool: 'turnwise', resource: 'Operations' } });
    instance.node(
      $.type.alias(symbol).export().doc('What each operation takes, and what it may answer.').type(members),
    );
  });
}

function replyType(instance: Instance, name: string, { status, carries }: Reply, statuses: TypeNode): TypeNode {
  if (carries === 'nothing') return $.type(replyAlias(instance, 'WithoutBody')).generic(statuses);
  if (carries === 'events') {
    return $.type(replyAlias(instance, 'WithEvents')).generics(statuses, schemaType(instance, `${name}Streamed`));
  }
  const key = $.type.literal(/^\d+$/.test(status) ? Number(status) : status);
  const raw = $.type.or(...(carries === 'bytes' ? ['string', 'Uint8Array', 'Blob'] : ['string']));
  const body = carries === 'json' ? schemaType(instance, `${name}Replies`).idx(key) : raw;
  return $.type(replyAlias(instance, 'WithBody')).generics(statuses, body);
}

/** The three shapes of a reply. Each is declared when it is first asked for, since an unused type may be an error. */
function replyAlias(instance: Instance, name: 'WithBody' | 'WithEvents' | 'WithoutBody'): CodeSymbol {
  return declareOnce(instance, name, (alias) => {
    const reply = $.type.object().prop('status', (member) => member.type('Status'));
    alias.generic('Status');
    if (name === 'WithoutBody') reply.prop('body', (member) => member.optional().type('undefined'));
    else alias.generic('Data');
    if (name === 'WithBody') reply.prop('body', (member) => member.type('Data'));
    if (name === 'WithEvents') reply.prop('events', (member) => member.type($.type('AsyncIterable').generic('Data')));
    alias.type(
      reply.prop('headers', (member) => member.optional().type($.type('Record').generics('string', 'string'))),
    );
  });
}

/** A range or `default` stands for the statuses that the operation does not document more exactly. */
function statusType(instance: Instance, status: string, documented: string[]): TypeNode {
  if (/^\d+$/.test(status)) return $.type.literal(Number(status));
  const hasSuccess = documented.some((other) => other.startsWith('2'));
  const open = [...(hasSuccess ? [] : ['2XX']), '4XX', '5XX'].filter((range) => !documented.includes(range));
  const ranges = (status === 'default' ? open : [status]).filter((range) => range in RANGES);
  if (ranges.length === 0) return $.type('never');
  const taken = documented.map(Number).filter((other) => ranges.some((range) => RANGES[range]?.includes(other)));
  const all = $.type.or(...ranges.map((range) => rangeType(instance, range)));
  return taken.length > 0
    ? $.type('Exclude').generics(all, $.type.or(...taken.map((one) => $.type.literal(one))))
    : all;
}

function rangeType(instance: Instance, range: string): TypeNode {
  const statuses = (RANGES[range] ?? []).map((status) => $.type.literal(status));
  return $.type(declareOnce(instance, `Status${range}`, (alias) => alias.type($.type.or(...statuses))));
}

function declareOnce(
  instance: Instance,
  name: string,
  fill: (alias: ReturnType<typeof $.type.alias>) => void,
): CodeSymbol {
  const meta = { tool: 'turnwise', resource: name };
  const known = instance.querySymbol(meta);
  if (known) return known;
  const symbol = instance.symbol(name, { meta });
  const alias = $.type.alias(symbol);
  fill(alias);
  instance.node(alias);
  return symbol;
}
