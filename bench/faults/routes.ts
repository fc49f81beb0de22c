import { readBundle } from '@turnwise/specs';
import type { Loose } from './fault.ts';

export interface Route {
  operation: string;
  method: string;
  template: string;
  pattern: RegExp;
}

/** An API's operations, those with a fixed path first. */
export function routesOf(api: string): Route[] {
  const { paths, servers }: Loose = readBundle(api, 'contract');
  const base = servers?.[0]?.url.startsWith('/') ? servers[0].url.replace(/\/$/, '') : '';
  const routes = Object.entries<Loose>(paths).flatMap(([path, item]) =>
    Object.entries<Loose>(item).flatMap(([method, { operationId }]) => {
      const template = base + path;
      const pattern = new RegExp(`^${template.replace(/\{(\w+)\}/g, '(?<$1>[^/]+)')}$`);
      return operationId ? [{ operation: operationId, method: method.toUpperCase(), template, pattern }] : [];
    }),
  );
  return routes.sort((a, b) => Number(a.template.includes('{')) - Number(b.template.includes('{')));
}
