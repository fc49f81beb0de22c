import type { Finding, Report } from '@turnwise/conformance';
import type { Case, Part } from './cases.ts';
import type { Crash, Fault } from './fault.ts';
import { errorsOf, findingsFor, type Outcome } from './measure.ts';

/** How a run can fall short. */
export type Shortfall =
  'missed' | 'count' | 'unconfirmed' | 'order' | 'false-error' | 'false-pass' | 'no-pass' | 'lag-untold';

export interface Problem {
  kind: Shortfall;
  text: string;
}

/** Eleven faults may take two findings more, for those that show in two ways which nothing on the wire connects. */
const SPARE_FINDINGS = 2;

const unless = (holds: boolean, kind: Shortfall, text: string): Problem[] => (holds ? [] : [{ kind, text }]);

const isCrash = (fault: Fault): fault is Crash => 'strikes' in fault;

/** A crash is told only by a finding whose own steps show its input. */
function told(fault: Fault, report: Report): Finding[] {
  const findings = findingsFor(fault, report);
  if (!isCrash(fault)) return findings;
  return findings.filter(({ steps }) =>
    steps.some(({ request, response }) => response.status === 500 && fault.strikes(request.body)),
  );
}

/** What is wrong with the suite's verdict on a case. */
export function judge({ part, api, faults, variant, surrounding }: Case, { report, acted }: Outcome): Problem[] {
  const errors = report ? errorsOf(report) : [];
  const passed = report?.verdict === 'passed';
  const allFound = faults.flatMap((fault) =>
    unless(report !== undefined && told(fault, report).length > 0, 'missed', `missed ${fault.id} (${fault.rules})`),
  );
  const noError = unless(errors.length === 0, 'false-error', 'an error on a correct server');
  const passes = unless(passed || errors.length > 0, 'no-pass', 'no pass');
  const counted = (least: number, most: number): Problem[] =>
    unless(errors.length >= least && errors.length <= most, 'count', `${errors.length} errors`);

  const checks: Record<Part, () => Problem[]> = {
    faults: () => [...allFound, ...counted(0, 1)],
    variants: () => [...noError, ...(variant?.obstructs ? [] : passes)],
    crashes: () => [...allFound, ...counted(faults.length, faults.length)],
    together() {
      const unconfirmed = errors.filter(({ repeats }) => repeats === 'unconfirmed').length;
      const leaks = report && faults[0] ? told(faults[0], report) : [];
      const leakIsFirst = leaks.some((leak) => leak === report?.findings[0]);
      return [
        ...allFound,
        ...counted(faults.length, faults.length + SPARE_FINDINGS),
        ...unless(unconfirmed === 0, 'unconfirmed', `${unconfirmed} unconfirmed`),
        ...unless(leakIsFirst, 'order', 'the leak is not first'),
      ];
    },
    surroundings() {
      const warnings = (report?.findings ?? []).filter(({ severity }) => severity === 'warning').map(({ id }) => id);
      const tellsLag = warnings.length === 1 && warnings[0]?.startsWith(`${api}/reads/current`) === true;
      return [
        ...noError,
        ...(surrounding?.lossless || surrounding?.lags ? passes : []),
        ...unless(!surrounding?.lags || acted === 0 || tellsLag, 'lag-untold', 'not the one warning about lag'),
        ...unless(!surrounding?.ends || acted === 0 || !passed, 'false-pass', 'a pass although the run was cut off'),
      ];
    },
    mixed: () => [
      ...unless(!passed, 'false-pass', 'a faulty server passed'),
      ...(surrounding?.lossless ? allFound : []),
    ],
    // Many faults break a promise that only a vendor's prose makes, so here a miss is counted and fails no run.
    bare: () =>
      faults.length > 0
        ? unless(report !== undefined, 'no-pass', 'no report')
        : [...noError, ...(variant?.obstructs ? [] : passes)],
  };
  return checks[part]();
}
