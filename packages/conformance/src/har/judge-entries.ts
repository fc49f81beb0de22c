import { schemaErrors } from '../contract/validate.ts';
import type { Api } from '../engine/api.ts';
import type { Exchange } from '../engine/exchange.ts';
import { genericInterferenceIn, interferenceIn, interferences } from '../engine/interference.ts';
import { judge } from '../engine/judge.ts';
import type { Judging } from '../engine/judge-value.ts';
import type { Rule } from '../engine/rule.ts';
import { requests } from '../engine/shared-rules.ts';
import { count, Tally } from '../engine/tally.ts';
import { symptomOf, type Violation } from '../engine/violation.ts';
import { RECORDING } from '../report/report.ts';
import type { Selection } from '../run/selection.ts';
import type { Match } from './routes.ts';
import { isSecretName, type RecordedSecrets } from './secrets.ts';
import { toExchange } from './to-exchange.ts';

export interface Judged {
  violations: Violation[];
  /** The operations on which each rule was checked. */
  checked: Map<Rule, Set<string>>;
  tally: Tally;
  /** How many entries were judged. */
  entries: number;
  /** How many of those lack their body. */
  bodiless: number;
  /** What was not judged, counted by reason. */
  omitted: Record<string, number>;
}

/** A recording may show one fault thousands of times. */
const KEPT = { violations: 5, successes: 100 };

/** Holds each entry by itself to the contract. */
export async function judgeEntries(
  api: Api,
  matches: Match[],
  secrets: RecordedSecrets,
  selection: Selection,
): Promise<Judged> {
  const judged: Judged = {
    violations: [],
    checked: new Map(),
    tally: new Tally(),
    entries: 0,
    bodiless: 0,
    omitted: {},
  };
  const successes = matches.filter(({ entry }) => entry.status >= 200 && entry.status < 300);
  const servers = new Set(successes.map(({ entry }) => entry.response.headers.server ?? ''));
  const seen: Record<string, number> = {};

  for (const match of matches) {
    const excuse = whyNotJudged(api, match, selection);
    if (excuse) {
      count(judged.omitted, excuse);
      continue;
    }
    const { exchange, flaw } = await toExchange(api, match, secrets);
    const { operation } = exchange;
    exchange.interference = (api.generic ? genericInterferenceIn : interferenceIn)(exchange, servers);
    // With no body to tell by, a documented status is taken for the server's own.
    if (flaw && exchange.status in operation.responses) exchange.interference = undefined;
    judged.tally.saw(exchange);
    judged.tally.succeeded.get(operation.id)?.splice(KEPT.successes);
    if (exchange.interference) count(judged.omitted, `${interferences[exchange.interference].what}.`);
    if (exchange.interference && exchange.interference !== 'error-page') continue;
    judged.entries++;
    if (flaw) {
      judged.bodiless++;
      count(judged.omitted, `The recorded body ${flaw}, so only the answer's status and headers were checked.`);
    }

    const pass = (rule: Rule): void =>
      void judged.checked.set(rule, (judged.checked.get(rule) ?? new Set<string>()).add(operation.id));
    const check: Judging['check'] = (rule, holds, problem) => {
      pass(rule);
      if (holds) return true;
      const recipe = { scenario: RECORDING, seed: 0, input: match.entry.number };
      const violation: Violation = {
        ...problem,
        rule,
        operation: operation.id,
        exchanges: [exchange],
        answer: exchange,
        recipe,
      };
      const field = problem.field?.split('.').find(isSecretName);
      if (field) violation.received = secrets.hide(problem.received, field);
      const key = `${operation.id} ${symptomOf(violation)} ${exchange.status}`;
      count(seen, key);
      if (selection.hasViolation(violation) && Number(seen[key]) <= KEPT.violations) judged.violations.push(violation);
      return false;
    };
    judge(exchange, { api, contract: api.contract, isOurs: () => true, pass, check });
    judgeRequest(exchange, check);
  }
  return judged;
}

function whyNotJudged(api: Api, { entry: { status }, operation }: Match, selection: Selection): string | undefined {
  if (!selection.hasOperation(operation.id)) return '--operation leaves the entry out.';
  if (api.excluded?.(operation)) return '--include or --exclude leaves the entry out.';
  if (status < 200 || status > 599) return 'No answer was recorded, as for a request that was cancelled or blocked.';
  // A browser fills such an entry from its cache, and may have made the request conditional by itself.
  return status === 304 ? 'The answer is a 304, which only confirms a cached one.' : undefined;
}

/** It only warns, since a recording does not show what became of the faulty part. */
function judgeRequest({ operation, call, ok }: Exchange, check: Judging['check']): void {
  if (!operation.body || call.body === undefined || !/json$/.test(operation.bodyType ?? '')) return;
  // A tool that redacts a field leaves its type alone, but not its length or format.
  const error = schemaErrors(operation.body, call.body, 'request').find(
    ({ keyword, path }) => keyword !== 'oneOf' && !path.some(isSecretName),
  );
  if (!error) return;
  const message = `${operation.id} accepted a request in which ${['body', ...error.path].join('.')} ${error.message}.`;
  check(requests.doubtfulRefused, !ok, { message, cause: error.keyword });
}
