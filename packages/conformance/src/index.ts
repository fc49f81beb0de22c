export { type CheckOptions, check, type SpecOptions } from './check.ts';
export type { ApiName } from './config/api-names.ts';
export * from './packs/authoring.ts';
export type { Config, Finding, Report } from './public-types.ts';
