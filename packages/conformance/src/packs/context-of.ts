import { isObject } from '../contract/json.ts';
import { schemaErrors } from '../contract/validate.ts';
import { forgedToken } from '../engine/forged-token.ts';
import { race, together, type Write } from '../engine/race.ts';
import { Scope, spareKey, type Thing } from '../resources/scope.ts';
import type { Case } from './case.ts';
import type { RuleContext, Run, Settings, Steps, Tenant, Verdicts } from './context.ts';
import { createExpect, verify } from './expect.ts';
import type { RuleRef } from './findings.ts';
import { Maker } from './maker.ts';
import { unknownName } from './names.ts';

/** All that a pack's code sees of the engine. */
export function contextOf(one: Case): RuleContext {
  const maker = new Maker();
  const own = { other: tenantOf(one, maker, 1), unique: () => one.t.mark(), run: runOf(one) };
  // Each move of a sequence gets one, and spreading these takes several times as long.
  return Object.assign(Object.assign(own, tenantOf(one, maker, 0), verdictsOf(one)), settingsOf(one), stepsOf(one));
}

function tenantOf(one: Case, maker: Maker, tenant: number): Tenant {
  let scope: Scope | undefined;
  const send = (name: string, request?: unknown) => one.send(name, request, tenant);
  // With a `then`, it would be taken for a promise.
  const method = (name: string | symbol): unknown =>
    typeof name === 'string' && name !== 'then' ? (request: unknown) => send(name, request) : undefined;
  return {
    api: new Proxy({}, { get: (_, name) => method(name) }),
    send,
    make(name, fields, path) {
      scope ??= new Scope(one.t, one.setting.model(), tenant);
      return one.track(tenant, maker.prepare(scope, name, fields, path));
    },
  };
}

function verdictsOf(one: Case): Verdicts {
  const { t } = one;
  return {
    expect: createExpect(one),
    verify: (holds, ...notes) => verify(one, holds, notes),
    present: (value, field) => one.ask(() => t.present(value, field)),
    failures: (ref) => t.violations.filter(({ rule }) => ref === undefined || rule === one.rule(ref)).length,
    skip: (reason) => one.ask(() => t.inapplicable(String(reason))),
    stop: (operation) => one.ask(() => t.stop(operation)),
    passOver: (...refs) => t.passOver(...one.setting.book.all(refs)),
    retry: (...reasons) => one.ask(() => t.inconclusive(...reasons)),
    undecided: (reason, remedy) => one.ask(() => t.undecided(reason, remedy)),
  };
}

function settingsOf(one: Case): Settings {
  const { t } = one;
  const { budget, listeners } = t.session;
  return {
    config: t.target,
    limits: { ...budget.limits },
    listeners,
    listener: (kind) => one.ask(() => listeners[kind] ?? t.skip(`Set listeners.${kind}.`)) as never,
    tenant: (index) => one.ask(() => t.tenant(index)),
    fixture: (field, index = 0) =>
      one.ask(() => {
        const entry: Record<string, unknown> = { ...t.tenant(index) };
        if (!t.session.api.generic || field in entry) return t.need(entry[field], `tenants[${index}].${field}`);
        return t.need(isObject(entry.fixtures) && entry.fixtures[field], `tenants[${index}].fixtures.${field}`);
      }),
    need: (value, path) => one.ask(() => t.need(value, path)),
  };
}

function stepsOf(one: Case): Steps {
  const { t } = one;
  const rulesOf = (refs?: RuleRef[]) => refs && one.setting.book.all(refs);
  /** The engine notes why a part has ended, and the rest of the case goes on. */
  const apart = <T>(run: () => Promise<T>): Promise<T> =>
    one.track(0, async () => {
      const result = await run();
      one.resume();
      return result;
    });
  return {
    part: (label, run, refs) => apart(() => t.probe(label, () => one.guard(run), rulesOf(refs))),
    attempt: (run, refs) => apart(async () => !(await t.attempt(() => one.guard(run), rulesOf(refs)))),
    aside: (run) =>
      one.step(
        t.trail
          .aside(() => one.guard(run))
          .then(({ value, exchanges }) => ({ value, show: () => t.trail.cite(exchanges) })),
      ),
    through: (transition, run) => one.step(t.through(transition, () => one.guard(run))),
    together: (run) => one.step(together(t, [() => one.guard(run)]).then(([value]) => value as never)),
    race: ({ prepare, outcome, mayRefuse }) =>
      one.track(0, async () => {
        const toWrites = async (): Promise<[never, Write[]]> => {
          const [thing, calls] = await one.guard(prepare);
          return [thing as never, calls.map(([name, request]) => one.toCall(name, request))];
        };
        await race(
          t,
          one.rule(),
          toWrites,
          (thing, answers) =>
            one.guard(() =>
              outcome(
                thing,
                answers.map((answer) => one.responseOf(answer)),
              ),
            ),
          mayRefuse,
        );
        one.expectations++;
      }),
    sleep: (ms) => one.track(0, () => t.sleep(ms)),
  };
}

function runOf(one: Case): Run {
  const { t } = one;
  const { ledger, budget, secrets, contract } = t.session;
  return {
    once: (key, make) => one.step(t.shared(`pack ${key}`, () => one.guard(make))),
    spare: async (resource) =>
      (await t.reuse<Thing | undefined>(spareKey(resource, 0), async () => undefined))?.path as never,
    draw: (arbitrary) => t.draw(arbitrary),
    made: (id) => ledger.has(id),
    forfeit: (allowance) => budget.forfeit(allowance),
    secret: (original, label, derived) => secrets.derive(original, label, derived),
    forge: (token, how) => forgedToken(secrets, token, how),
    schemaErrors(name, value) {
      const schema = contract.schemas[name] ?? contract.operations.get(name)?.body;
      if (!schema) throw new TypeError(unknownName('schema', name, Object.keys(contract.schemas)));
      return schemaErrors(schema, value).map(({ path, message }) => ({ path: path.map(String), message }));
    },
  };
}
