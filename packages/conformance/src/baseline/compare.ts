import type { Finding, Report } from '../report/report.ts';
import type { Baseline, BaselineEntry } from './schema.ts';

const FIRST_REASON = 'Known when the baseline was written.';

/** The report with known findings accepted, fixed ones listed, and the verdict that follows. */
export function applyBaseline(report: Report, baseline: Baseline): Report {
  const findings = report.findings.map((finding) => {
    const entry = baseline.findings.find(({ id }) => id === finding.id);
    if (!entry) return finding;
    const spread = operationsOf(finding).filter((operation) => entry.operations?.includes(operation) === false);
    return spread.length > 0 ? { ...finding, spread } : { ...finding, accepted: entry.reason };
  });
  const fixed = baseline.findings.filter((entry) => isFixed(entry, report)).map(({ id }) => id);
  const failed = fixed.length > 0 || findings.some(({ severity, accepted }) => severity === 'error' && !accepted);
  const incomplete = Object.values(report.apis).some((api) => api.incomplete);
  return { ...report, verdict: failed ? 'failed' : incomplete ? 'incomplete' : 'passed', findings, fixed };
}

/** A baseline that accepts the report's errors. Reasons stay, and so do the entries that this run could not judge. */
export function updateBaseline(report: Report, baseline: Baseline): Baseline {
  const entries = new Map(baseline.findings.filter((entry) => !isFixed(entry, report)).map((e) => [e.id, e]));
  for (const finding of report.findings) {
    const known = entries.get(finding.id);
    if (!known && finding.severity !== 'error') continue;
    const operations = [...new Set([...(known?.operations ?? []), ...operationsOf(finding)])].sort();
    entries.set(finding.id, {
      id: finding.id,
      reason: known?.reason ?? FIRST_REASON,
      ...((!known || known.operations) && { operations }),
      ...((known?.intermittent || finding.repeats === 'intermittent') && { intermittent: true }),
    });
  }
  const findings = [...entries.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  return { $schema: baseline.$schema, formatVersion: 1, findings };
}

export function ruleOf(findingId: string): string {
  return findingId.replace(/:.*/s, '');
}

/** A finding that is absent is fixed only if the run looked where it was. */
function isFixed({ id, operations = [], intermittent }: BaselineEntry, report: Report): boolean {
  if (intermittent || report.findings.some((finding) => finding.id === id)) return false;
  return Object.values(report.apis).some((api) => {
    const ran = api.rules.list.some((rule) => rule.id === ruleOf(id) && rule.status !== 'skipped' && !rule.partial);
    const unreached = api.operations.list.filter(({ responses }) => responses.every(({ seen }) => seen === 0));
    return ran && !api.incomplete && !unreached.some((operation) => operations.includes(operation.id));
  });
}

function operationsOf(finding: Finding): string[] {
  return [...new Set([finding, ...finding.also].map(({ operation }) => operation))].filter(Boolean);
}
