export { type CheckOptions, check } from './check.ts';
export type { ApiName, Config } from './config/schema.ts';
export * from './packs/authoring.ts';
export type { Finding, Report } from './report/report.ts';
