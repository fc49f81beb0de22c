import { z } from 'zod';
import { type ApiName, configSchema } from './schema.ts';

/** A part of the config, as its JSON Schema describes it. */
export interface Field {
  type?: string;
  description?: string;
  properties?: Record<string, Field>;
  required?: string[];
  items?: Field;
  propertyNames?: { enum?: string[] };
  /** Marks an optional field that nearly everyone sets. */
  basic?: boolean;
}

let described: Field | undefined;

export function configField(): Field {
  described ??= z.toJSONSchema(configSchema, { io: 'input' }) as Field;
  return described;
}

export function tenantField(api: ApiName): Field {
  return configField().properties?.apis?.properties?.[api]?.properties?.tenants?.items ?? {};
}

/** The keys that a first config sets. */
export function basicKeys({ properties = {}, required = [] }: Field): string[] {
  return Object.keys(properties).filter((key) => required.includes(key) || properties[key]?.basic);
}

/** The environment variable for a setting: `variableName('soat', 1, 'agentId')` is `TURNWISE_SOAT_1_AGENT_ID`. */
export function variableName(...path: (string | number)[]): string {
  return ['TURNWISE', ...path]
    .join('_')
    .replace(/([a-z])([A-Z])/g, '$1_$2')
    .replace(/\W/g, '_')
    .toUpperCase();
}
