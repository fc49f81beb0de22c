import type { ApiName, Finding, Report } from '@turnwise/conformance';
import type { Fault } from '../fault.ts';
import { routesOf } from '../routes.ts';

export type Severity = Finding['severity'];

const unnamed = (path: string): string => path.replace(/\{[^}]*\}/g, '{}');

/** Our ids of the operations that a finding names. A vendor's document may have other ids, or none. */
function operationsNamed(api: ApiName, finding: Finding, report: Report): string[] {
  const ids = [...[finding, ...finding.also].map(({ operation }) => operation), ...(finding.operations ?? [])];
  const named = report.apis[finding.api]?.operations.list.filter(({ id }) => ids.includes(id)) ?? [];
  return routesOf(api)
    .filter((route) =>
      named.some(({ method, path }) => method === route.method && unnamed(route.template).endsWith(unnamed(path))),
    )
    .map(({ operation }) => operation);
}

/** The gravest severity among the findings that the clean run lacks and that name one of the fault's operations. */
export function foundAs(api: ApiName, { operations }: Fault, report: Report, clean: Report): Severity | undefined {
  const known = new Set(clean.findings.map(({ id }) => id));
  const severities = report.findings
    .filter(({ id }) => !known.has(id))
    .filter((finding) => operations?.some((one) => operationsNamed(api, finding, report).includes(one)) ?? true)
    .map(({ severity }) => severity);
  return severities.includes('error') ? 'error' : severities[0];
}
