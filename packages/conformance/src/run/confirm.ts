import { isAnonymous } from '../engine/interference.ts';
import { patienceFor } from '../engine/lag.ts';
import type { Scenario } from '../engine/scenario.ts';
import type { Session } from '../engine/session.ts';
import { tolerated, wire } from '../engine/shared-rules.ts';
import { harmOf, type Violation } from '../engine/violation.ts';
import type { Recipe } from '../report/report.ts';
import { groupBy } from '../report/wording.ts';
import type { Cause } from './causes.ts';
import { allProbes, type Repeat, repeat } from './repeat.ts';
import { shrink } from './shrink.ts';

/** A race may need several bursts to show again. */
const triesForRace = 3;
const maxPlaces = 3;
/** The chance that a flaky link alone passes for a crash. */
const acceptedRisk = 1e-5;

/** Repeats one cause's failure by itself, which proves it and gives its fewest steps. */
export class Confirmation {
  readonly #session: Session;
  readonly #scenarios: Scenario[];
  readonly #cause: Cause;
  /** The violation that is being repeated. */
  #original: Violation;

  constructor(session: Session, scenarios: Scenario[], cause: Cause) {
    this.#session = session;
    this.#scenarios = scenarios;
    this.#cause = cause;
    this.#original = cause.violations[0] as Violation;
  }

  get #scenario(): Scenario {
    return this.#scenarios.find(({ id }) => id === this.#original.recipe.scenario) as Scenario;
  }

  /** Takes over the result of a cause that this one has grown from, if that was about the same rule. */
  inherit(earlier: Cause[]): boolean {
    const source = earlier.find(
      ({ repeats, violations }) => repeats !== 'unconfirmed' && violations[0]?.rule === this.#original.rule,
    );
    if (!source) return false;
    this.#show(source.violations[0] as Violation);
    Object.assign(this.#cause, { repeats: source.repeats, tried: source.tried });
    return true;
  }

  /** Sets the cause's `repeats`. Returns false if the failure is gone, and was not plain enough to stand by itself. */
  async confirm(): Promise<boolean> {
    const [cause, original, session] = [this.#cause, this.#original, this.#session];
    let { violation, doubt } = await this.#findAnywhere();
    for (let seen = 1; violation && seen < sightingsNeeded(session, violation); seen++) {
      const earlier = violation;
      ({ violation, doubt } = await this.#again(violation.recipe));
      if (doubt && !mustRepeat(original) && isCalm(session)) violation = earlier;
    }
    if (violation) {
      this.#show(violation);
      cause.repeats = 'always';
    } else if (doubt) {
      cause.repeats = 'unconfirmed';
      if (mustRepeat(original) || !(isCalm(session) || isSelfEvident(original))) cause.doubt = doubt;
    } else if (standsAlone(session, cause)) cause.repeats = 'intermittent';
    return cause.repeats !== undefined;
  }

  /** Looks for fewer steps that fail in the same way. */
  async shrink(hasRoom: () => boolean): Promise<void> {
    const { shrink: smaller } = this.#scenario;
    const first = this.#cause.violations[0] as Violation;
    if (!smaller || this.#cause.repeats !== 'always') return;
    const failing = (violation: Violation) => ({
      violation,
      input: violation.recipe.input,
      steps: violation.exchanges.length,
    });
    const smallest = await shrink(failing(first), {
      smaller,
      hasRoom,
      tried: first.recipe.probe === allProbes ? [] : this.#cause.tried,
      attempt: async (input) => {
        const { violation } = await this.#again({ ...first.recipe, input });
        return violation && failing(violation);
      },
    });
    this.#show(smallest.violation);
  }

  #show(violation: Violation): void {
    const { violations } = this.#cause;
    // The first makes way, unless it is the only one on its operation.
    violations.splice(0, violations[0]?.operation === violation.operation ? 1 : 0, violation);
  }

  /** A scenario may not make again what it shares with others, so the same symptom is also looked for elsewhere. */
  async #findAnywhere(): Promise<Repeat> {
    const first = this.#original;
    const alike = this.#cause.violations.filter(({ rule, cause }) => rule === first.rule && cause === first.cause);
    const places = groupBy(alike, ({ recipe }) => recipe.scenario).slice(0, maxPlaces);
    let doubt: string | undefined;
    for (const [, [violation]] of places) {
      this.#original = violation as Violation;
      this.#cause.tried = [];
      const result = await this.#find();
      if (result.violation) return result;
      doubt = violation === first || doubt ? result.doubt : undefined;
    }
    return { doubt };
  }

  async #find(): Promise<Repeat> {
    const { recipe, exchanges } = this.#original;
    // A smaller input that fails proves as much as the original, and costs less.
    const boldest = [...(this.#scenario.shrink?.(recipe.input) ?? [])].slice(0, 3);
    const inputs = new Map([...boldest, recipe.input].map((input) => [JSON.stringify(input), input]));
    for (const input of inputs.values()) {
      this.#cause.tried?.push(input);
      const result = await this.#again({ ...recipe, input });
      if (result.violation) return result;
    }
    // It may take an earlier probe to set the failure up, as with a read that fills a cache.
    const hadProbes = recipe.probe !== undefined || this.#scenario.shrink !== undefined;
    const racing = exchanges.some(({ burst }) => burst !== undefined);
    let result: Repeat = {};
    for (let tries = racing ? triesForRace : 1; tries > 0 && !result.violation; tries--) {
      const last = tries === 1 && hadProbes;
      result = await this.#again(last ? { ...recipe, probe: allProbes } : recipe);
    }
    return result;
  }

  #again(recipe: Recipe): Promise<Repeat> {
    const session = this.#session;
    const patience = session.lag.suspected ? patienceFor(session) : undefined;
    return repeat(session, this.#scenario, recipe, (other) => isSameFailure(this.#original, other), { patience });
  }
}

function isSameFailure(original: Violation, other: Violation): boolean {
  const { rule, operation, cause } = original;
  if (other.rule !== rule || (rule.perOperation && other.operation !== operation)) return false;
  return other.cause === cause && (rule !== wire.answers || other.answer?.call.about === original.answer?.call.about);
}

const mustRepeat = (violation: Violation): boolean => violation.mustRepeat ?? violation.rule.mustRepeat ?? false;

/** Whether nothing has been seen to come between the run and the server that could lose or delay a write. */
function isCalm({ tally, lag }: Session): boolean {
  return (
    !lag.suspected &&
    !(['connection', 'gateway', 'outage', 'cache'] as const).some((kind) => tally.interference.has(kind))
  );
}

/** Whether one answer shows the fault, whatever became of the requests before it. */
function isSelfEvident(violation: Violation): boolean {
  const { rule, answer } = violation;
  if (!answer || isAnonymous(answer)) return false;
  const alone = [wire.schema, wire.status, wire.mediaType, wire.noServerError, ...Object.values(tolerated)];
  return alone.includes(rule) || (answer.ok && ['leak', 'access'].includes(harmOf(violation)));
}

function standsAlone(session: Session, { violations }: Cause): boolean {
  return violations.some((violation) => {
    const { answer, rule } = violation;
    if (mustRepeat(violation) || rule.severity !== violations[0]?.rule.severity) return false;
    return isSelfEvident(violation) || (isCalm(session) && !(answer && isAnonymous(answer)));
  });
}

/** How many repeats in a row must fail. */
function sightingsNeeded(session: Session, violation: Violation): number {
  const { answer, operation, exchanges } = violation;
  if (answer?.failure) {
    const loss = session.tally.lossBeside(operation);
    if (loss === 0) return 1;
    const chances = exchanges.filter((exchange) => exchange.operation.id === operation).length;
    return Math.min(8, Math.ceil(Math.log(acceptedRisk) / Math.log(Math.min(0.5, chances * loss))));
  }
  if (mustRepeat(violation)) return 2;
  return isSelfEvident(violation) || (isCalm(session) && !(answer && isAnonymous(answer))) ? 1 : 2;
}

/** About how many requests it takes to confirm a cause. */
export function costOfConfirming({ violations }: Cause): number {
  const [first] = violations as [Violation];
  const once = first.recipe.input === undefined ? Math.min(first.exchanges.length, 60) + 4 : 24;
  return mustRepeat(first) || (first.answer && isAnonymous(first.answer)) ? 2 * once : once;
}
