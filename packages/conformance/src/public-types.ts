import type { ApiName } from './config/api-names.ts';
import type { BuiltInEntries, GenericEntry, Settings } from './config/schema.ts';
import type { Finding as AnyFinding, Report as AnyReport } from './report/report.ts';

// Inside, an API has any name. A program that checks only built-in ones keeps the narrower types, which catch a typo.

/** What to check, with which credentials, and within which limits. `Config<string>` also takes APIs of other names. */
export type Config<Name extends string = ApiName> = Settings & {
  apis: [Name] extends [ApiName]
    ? BuiltInEntries
    : BuiltInEntries & { [name: string]: GenericEntry | BuiltInEntries[ApiName] };
};

/** The result of a run, as written to `report.json`. `Report<string>` is that of APIs of any name. */
export type Report<Name extends string = ApiName> = AnyReport<Name>;

/** One cause of failure. `Finding<string>` is that of an API of any name. */
export type Finding<Name extends string = ApiName> = AnyFinding<Name>;
