import { readBundle } from '@turnwise/specs';
import type { Loose } from '../fault.ts';
import type { RealValues } from './real-values.ts';

/** The contract with no examples, and with each request field that needs a real value pinned to it. */
export function pinnedContract(api: string, { values, spare }: RealValues): Loose {
  const { servers, paths, components, ...rest }: Loose = readBundle(api, 'contract');
  const base = servers[0].url.replace(/\/$/, '');
  const inline = (node: Loose): Loose => {
    if (Array.isArray(node)) return node.map(inline);
    if (typeof node !== 'object' || node === null) return node;
    const [, , section = '', name = ''] = node.$ref?.split('/') ?? [];
    if (section) return inline(components[section][name]);
    const entries = Object.entries(node).filter(([key]) => !['example', 'examples', 'callbacks'].includes(key));
    return Object.fromEntries(entries.map(([key, value]) => [key, inline(value)]));
  };

  const items = Object.entries<Loose>(inline(paths)).map(([path, { parameters: shared = [], ...operations }]) => {
    for (const operation of Object.values<Loose>(operations)) {
      const real = { ...values, ...spare?.[operation.operationId] };
      operation.parameters = [...structuredClone(shared), ...(operation.parameters ?? [])];
      for (const { name, schema } of operation.parameters) pin(schema, real, name);
      pin(operation.requestBody?.content['application/json']?.schema, real);
    }
    return [base + path, operations];
  });
  const { securitySchemes } = components;
  return { ...rest, webhooks: undefined, paths: Object.fromEntries(items), components: { securitySchemes } };
}

function pin(schema: Loose, real: Record<string, unknown>, name = ''): void {
  if (!schema) return;
  if (name in real) Object.assign(schema, { enum: [real[name]], format: undefined, pattern: undefined });
  for (const [key, child] of Object.entries(schema.properties ?? {})) pin(child, real, key);
  for (const child of [schema.items, ...(schema.allOf ?? []), ...(schema.oneOf ?? [])]) pin(child, real);
}
