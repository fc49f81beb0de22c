import { $ } from '@hey-api/openapi-ts';
import { referenceTo } from '@turnwise/openapi';
import { hasParams, type Method } from '../client/methods.ts';
import { builtInType } from '../model/payloads.ts';
import { importedType, type PluginConfig, plugin } from './dsl.ts';

/** zod's own formats are narrower than JSON Schema's, and would refuse what a server may send. */
const FORMATS: Record<string, RegExp> = {
  uuid: /^[0-9a-fA-F]{8}(-[0-9a-fA-F]{4}){3}-[0-9a-fA-F]{12}$/,
  uri: /^[a-zA-Z][a-zA-Z0-9+.-]*:\S*$/,
  'date-time':
    /^\d{4}-(0[1-9]|1[0-2])-(0[1-9]|[12]\d|3[01])[Tt ]([01]\d|2[0-3]):[0-5]\d:([0-5]\d|60)(\.\d+)?([Zz]|[+-]\d\d(:?\d\d)?)$/,
};

export const CHECKED_PARTS = ['Params', 'Result', 'Event'] as const;

/** hey-api's own plugin, which writes a zod schema for each named schema. */
export function zodPlugin(file: string): PluginConfig {
  return {
    name: 'zod',
    compatibilityVersion: 4,
    definitions: { case: 'preserve', name: 'z{{name}}' },
    '~hooks': { symbols: { getFilePath: ({ external }) => (external ? undefined : file) } },
    // A resolver that returns nothing has swapped some steps, and leaves the others to hey-api.
    '~resolvers': {
      // The default is `z.int()`, which stops at 2^53.
      number({ schema, nodes, symbols }) {
        if (schema.type !== 'integer') return undefined;
        const check = [$('Number').attr('isInteger'), $.literal('Invalid input: expected integer')];
        nodes.base = () =>
          $(symbols.z)
            .attr('number')
            .call()
            .attr('refine')
            .call(...check);
        return undefined;
      },
      string({ schema: { format = '', pattern }, nodes, symbols }) {
        // The run-time itself refuses what it cannot send as a file.
        if (builtInType(format)) return $(symbols.z).attr('any').call();
        const known = FORMATS[format];
        const message = $.literal(`Invalid input: expected ${format}`);
        nodes.format = ({ chain }) => known && chain.current.attr('regex').call($.regexp(known.source), message);
        // As a string, a pattern cannot end its literal, and TypeScript does not judge its escapes.
        const args = [pattern ?? '', ...(/\\[pP]\{/.test(pattern ?? '') ? ['u'] : [])].map((text) => $.literal(text));
        nodes.pattern = ({ chain }) =>
          pattern ? chain.current.attr('regex').call($.new('RegExp', ...args)) : undefined;
        return undefined;
      },
    },
  };
}

/** Writes `validator`, which knows which zod schemas belong to which operation. */
export function validatorPlugin(methods: Method[], name: string, runtime: string): PluginConfig {
  return plugin('validator', 'validator', (instance) => {
    const contract = $.object().pretty();
    for (const method of methods) {
      const parts = $.object().inline();
      for (const part of CHECKED_PARTS.filter((one) => (one === 'Params' ? hasParams(method) : method.schemas[one]))) {
        const resourceId = referenceTo(method.operation.name + part).$ref;
        parts.prop(
          part.toLowerCase(),
          $(instance.referenceSymbol({ category: 'schema', resource: 'definition', resourceId, tool: 'zod' })),
        );
      }
      contract.prop(method.operation.id, parts);
    }
    instance.node(
      $.const(instance.symbol('validator'))
        .export()
        .doc("Pass this as a client's `validator` option, to check every request and response against the document.")
        .type(importedType(instance, runtime, 'Validator'))
        .assign($(instance.symbol('createValidator', { external: runtime })).call($.literal(name), contract)),
    );
  });
}
