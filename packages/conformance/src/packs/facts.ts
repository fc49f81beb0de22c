import type { Operation } from '../contract/contract.ts';
import { isValid } from '../contract/validate.ts';
import type { Api, FieldHint } from '../engine/api.ts';
import type { Call, Exchange } from '../engine/exchange.ts';
import type { Footprint } from '../engine/made.ts';
import { misconfigured, quote, verifyCredential } from '../engine/preflight.ts';
import type { Trial } from '../engine/trial.ts';
import { exchangeOf, requestOf, responseOf, toChange } from './calls.ts';
import { Case, type Setting } from './case.ts';
import type { RuleContext } from './context.ts';
import { contextOf } from './context-of.ts';
import type { Field, OperationFacts, Pack, PreflightContext } from './pack.ts';

/** An API with what a pack knows of its operations, fields, credentials and refusals. */
export function withFacts(api: Api, pack: Pack, setting: Setting): Api {
  const { operations = {}, refusals = {}, fields = {}, credentials = [], control } = pack;
  const of = ({ id }: Operation): OperationFacts => (Object.hasOwn(operations, id) && operations[id]) || {};
  const having = (key: 'consumes' | 'fleeting' | 'sharedList', known: string[] = []): string[] => [
    ...known,
    ...Object.keys(operations).filter((id) => operations[id]?.[key]),
  ];
  const run = <T>(t: Trial, code: (context: RuleContext) => T): Promise<Awaited<T>> => {
    const one = new Case(t, setting);
    return one.run(() => code(contextOf(one)));
  };
  const hintOf = ({ value, refers, ...rest }: Field): FieldHint => {
    const harmless =
      refers?.harmless && ((answer: Exchange, id: string) => refers.harmless?.(responseOf(answer), id) === true);
    return {
      ...rest,
      refers: refers && { ...refers, harmless },
      value: value && ((t, things) => run(t, (context) => value(context, things))),
    };
  };
  const { inBody, describe, anywhere } = refusals;
  const observes = Object.values(operations).some((one) => one?.observe);

  return {
    ...api,
    fields: { ...api.fields, ...Object.fromEntries(Object.entries(fields).map(([at, field]) => [at, hintOf(field)])) },
    credentials: [
      ...api.credentials,
      ...credentials.map(({ label, rule, outcome, operations: only, request }) => ({
        label,
        outcome,
        rule: setting.book.get(rule),
        appliesTo: ({ id }: Operation) => only?.includes(id) ?? true,
        call(t: Trial, { id }: Operation): Call {
          const one = new Case(t, setting);
          return toChange(one.runNow(() => request(contextOf(one), id)));
        },
      })),
    ],
    observe: !observes
      ? api.observe
      : async (t, things, operation) => {
          const { observe } = of(operation);
          return observe ? run(t, (context) => observe(context, things)) : api.observe?.(t, things, operation);
        },
    consumes: having('consumes', api.consumes),
    fleeting: having('fleeting', api.fleeting),
    sharedLists: having('sharedList', api.sharedLists),
    allowances: { ...api.allowances, ...pack.allowances },
    turnTimeoutMs: pack.turnTimeoutMs ?? api.turnTimeoutMs,
    spends(operation, call) {
      const { spends } = of(operation);
      const known = [api.spends?.(operation, call) ?? []].flat();
      const own = [(typeof spends === 'function' ? spends(requestOf(call)) : spends) ?? []].flat();
      return [...known, ...own.filter((name) => !known.includes(name))];
    },
    quota: (operation, target) => of(operation).quota?.(target) ?? api.quota?.(operation, target),
    spareTokens: (operation, tenant) =>
      of(operation).spareTokens?.(tenant) ?? api.spareTokens?.(operation, tenant) ?? [],
    tooCostly: (operation, target) => api.tooCostly?.(operation, target) ?? of(operation).tooCostly?.(target),
    // A pack can add to what is unsafe, and never take from it.
    unsafe: (operation, call, config, listenerUrls) =>
      api.unsafe?.(operation, call, config, listenerUrls) ??
      of(operation).unsafe?.(requestOf(call), {
        config,
        listenerUrls,
        isValidBody: (body) => isValid(operation.body ?? {}, body),
      }),
    footprint: withKinds(api.footprint, pack, of),
    refusals: {
      invalid: refusals.invalid ?? api.refusals.invalid,
      credentials: refusals.credentials ?? api.refusals.credentials,
    },
    proseStatuses: anywhere ?? api.proseStatuses,
    transientErrors: refusals.transientErrors ?? api.transientErrors,
    succeeded: inBody ? (_, body) => !inBody(body) : api.succeeded,
    describeRefusal: describe ?? api.describeRefusal,
    control: control
      ? () => {
          const [operation, request] = control();
          return [operation, toChange(request)];
        }
      : api.control,
    async preflight(t, tenant) {
      await api.preflight(t, tenant);
      const one = new Case(t, setting);
      if (pack.preflight) await one.run(() => pack.preflight?.(preflightContextOf(one, tenant), tenant));
    },
  };
}

function withKinds(known: Footprint, { kinds }: Pack, of: (operation: Operation) => OperationFacts): Footprint {
  return {
    kinds: { ...known.kinds, ...kinds },
    creates(operation, call) {
      const { creates } = of(operation);
      return (typeof creates === 'function' ? creates(requestOf(call)) : creates) ?? known.creates(operation, call);
    },
    made: (exchange, target) =>
      [of(exchange.operation).made?.(responseOf(exchange), target) ?? known.made(exchange, target)].flat(),
    sideEffects: (exchange) =>
      of(exchange.operation).leaves?.(responseOf(exchange)) ?? known.sideEffects?.(exchange) ?? [],
  };
}

function preflightContextOf(one: Case, tenant: number): PreflightContext {
  const { t } = one;
  return {
    ...contextOf(one),
    misconfigured: (field, why) => one.ask(() => misconfigured(t, tenant, field, why)),
    quote: (response) => quote(exchangeOf(response) as Exchange),
    verifyCredential: (field, calls, explain) =>
      one.track(0, async () => {
        const all = calls.map(([name, request]) => one.toCall(name, request, tenant));
        const explained = async (answers: Exchange[]): Promise<void> =>
          void (await one.guard(() => explain?.(answers.map((answer) => one.responseOf(answer)))));
        return one.responseOf(await verifyCredential(t, tenant, field, all, explained));
      }),
  };
}
