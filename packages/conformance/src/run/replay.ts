import { UserError } from '@turnwise/files';
import { isBuiltIn } from '../config/api-names.ts';
import type { Config } from '../config/schema.ts';
import type { Api } from '../engine/api.ts';
import type { Rule } from '../engine/rule.ts';
import { ruleId } from '../engine/rule.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { Session } from '../engine/session.ts';
import { wire } from '../engine/shared-rules.ts';
import type { Violation } from '../engine/violation.ts';
import { knownRules } from '../report/known-names.ts';
import { type Finding, type Leftover, RECORDING } from '../report/report.ts';
import { printable } from '../report/wording.ts';
import { scenariosOf } from './catalogue.ts';
import { type Repeat, repeat } from './repeat.ts';
import { lagOfReads } from './run-warnings.ts';
import { search } from './search.ts';
import { type Connection, withSessions } from './sessions.ts';
import { toFinding } from './to-finding.ts';

export interface Replay {
  outcome: 'reproduced' | 'gone' | 'inconclusive';
  /** The finding as it showed this time. */
  finding?: Finding;
  reason?: string;
  leftovers: Leftover[];
}

/** A finding that did not always show gets more than one chance. */
const chances = { always: 1, unconfirmed: 2, intermittent: 5 };

/** Runs a finding's steps again, with fresh ids. */
export function replayFinding(
  finding: Finding,
  config: Config,
  api: Api,
  connection: Connection = {},
): Promise<Replay> {
  if (finding.recipe.scenario === RECORDING) {
    throw new UserError(
      'This finding comes from a recording. Send its curl line, or record again and run "turnwise check --har".',
    );
  }
  return withSessions(config, [api], connection, async (sessions) => {
    const session = sessions[0] as Session;
    const { violation, doubt } = await repeatAny(session, finding);
    await session.ledger.cleanUp(session.client);
    const leftovers = session.ledger.leftovers();
    if (!violation)
      return doubt ? { outcome: 'inconclusive', reason: doubt, leftovers } : { outcome: 'gone', leftovers };
    const again = toFinding(session, {
      key: violation.rule.id,
      violations: [violation],
      symptoms: new Set(),
      harm: finding.harm,
      repeats: finding.repeats,
    });
    return {
      outcome: 'reproduced',
      finding: JSON.parse(JSON.stringify({ ...again, id: finding.id })),
      leftovers,
    };
  });
}

/** A finding is gone only when none of its occurrences shows. */
async function repeatAny(session: Session, finding: Finding): Promise<Repeat> {
  const scenarios = scenariosOf(session.api);
  let doubt: string | undefined;
  const ids = [finding.id, ...(finding.aliases ?? [])];
  const searched = new Set<string>();
  for (const { recipe, operation, rule = finding.rule } of [finding, ...finding.also]) {
    const scenario = scenarios.find(({ id }) => id === recipe.scenario);
    const known = isBuiltIn(finding.api) ? knownRules(session.api).get(rule) : undefined;
    if (!scenario && (!known || session.api.generic)) {
      throw new UserError(
        `This version has no scenario "${printable(recipe.scenario)}". Give the --spec, --pack and --write that the run had, or run "turnwise check" for a new report.`,
      );
    }
    const same = (violation: Violation): boolean =>
      (ruleId(finding.api, violation.rule) === rule ||
        (violation.rule.splitFrom?.includes(rule) === true && violation.message === finding.message)) &&
      (!violation.rule.perOperation || violation.operation === operation) &&
      (violation.rule.perOperation || !violation.cause || ids.some((id) => id.endsWith(`:${violation.cause}`)));

    let result: Repeat = {};
    for (let chance = 0; scenario && chance < chances[finding.repeats]; chance++) {
      const again = await repeat(session, scenario, recipe, same, { leniently: true });
      if (again.violation) return again;
      const [lag] = rule === ruleId(finding.api, wire.current) ? lagOfReads(session) : [];
      if (lag) return { violation: lag };
      result = { ...again, doubt: result.doubt ?? again.doubt };
    }
    if (known && !session.api.generic && isOutdated(result, known, scenario)) {
      const key = `${rule} ${known.perOperation ? operation : ''}`;
      result = searched.has(key) ? {} : await search(session, known, { operation, seed: recipe.seed }, same);
      searched.add(key);
    }
    if (result.violation) return result;
    doubt ??= result.doubt;
  }
  return { doubt };
}

/** Whether a recipe is that of an earlier release, and no longer leads to a check of its rule. */
function isOutdated({ doubt, checked }: Repeat, rule: Rule, scenario: Scenario | undefined): boolean {
  return !scenario || !checked || (doubt === undefined && !checked.includes(rule));
}
