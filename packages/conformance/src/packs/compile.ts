import type { Contract, Operation } from '../contract/contract.ts';
import type { Api } from '../engine/api.ts';
import { usualBudget } from '../engine/budget.ts';
import type { Footprint } from '../engine/made.ts';
import { inputsOf } from '../resources/inputs.ts';
import { sourcesOf } from '../resources/references.ts';
import type { Model } from '../resources/resource.ts';
import type { Permissions } from '../resources/safety.ts';
import { describeSource } from '../resources/source.ts';
import { checkPackInModel } from './check-model.ts';
import { checkAdditions, checkPack } from './check-pack.ts';
import { genericApi } from './generic-api.ts';
import { modelOf } from './model-of.ts';
import type { Pack } from './pack.ts';
import { shield } from './shield.ts';
import { bookOf, withPack } from './with-pack.ts';

export interface Blueprint extends Permissions {
  name: string;
  contract: Contract;
  packs: Pack[];
  /** The API that the packs add to. It is judged by `contract`, which may be another version of its own. */
  builtIn?: Api;
  /** The ids of the operations that `builtIn` does not know. They get the inferred laws. */
  unknown?: Set<string>;
}

export interface PlannedOperation {
  operation: Operation;
  /** Why it would not be sent. */
  withheld?: string;
  /** The inputs whose values are not generated, and where each comes from. */
  needs: { location: string; source: string }[];
}

const requestsPerScenario = 50;

/** The API that a document and its packs describe. */
export function compileApi(blueprint: Blueprint): Api {
  const { builtIn, contract, packs, unknown } = blueprint;
  return builtIn && packs.length === 0 && !unknown?.size ? { ...builtIn, contract } : compile(blueprint).api;
}

/** What a run would use and send. */
export function planApi(blueprint: Blueprint): { api: Api; model: Model; operations: PlannedOperation[] } {
  const { api, model } = compile(blueprint);
  const operations = [...model.contract.operations.values()].map((operation): PlannedOperation => {
    const needs = inputsOf(operation).flatMap((input) => {
      const [source] = input.required ? sourcesOf(model, operation, input) : [];
      return source && (source.from !== 'generated' || input.in === 'path')
        ? [{ location: input.location, source: describeSource(source) }]
        : [];
    });
    // A built-in pack has its own ways to keep a write to the run's things.
    const isKnown =
      blueprint.builtIn && blueprint.write && !blueprint.excluded(operation) && !blueprint.unknown?.has(operation.id);
    return { operation, withheld: isKnown ? undefined : model.withheld(operation), needs };
  });
  return { api, model, operations };
}

function compile(blueprint: Blueprint): { api: Api; model: Model } {
  const { name, contract, packs, builtIn, unknown = new Set() } = blueprint;
  for (const pack of packs) checkPack(pack, contract);
  if (builtIn) for (const pack of packs) checkAdditions(pack, builtIn, contract, unknown);
  const model = modelOf(contract, packs, blueprint, bookOf(builtIn ?? { name, scenarios: [], credentials: [] }));
  for (const pack of packs) checkPackInModel(pack, model);
  const isDescribed = !builtIn && packs.some(({ fields }) => fields);
  const operations = [...contract.operations.values()].filter(({ id }) => !builtIn || unknown.has(id));
  const generic = genericApi(name, model, operations, isDescribed);
  // A built-in API's own rules use all of the usual budget.
  const added = requestsPerScenario * (generic.scenarios.length + packs.flatMap(({ rules = [] }) => rules).length);
  const api: Api = builtIn
    ? {
        ...builtIn,
        contract,
        budget: {
          aim: usualBudget.aim + added,
          requests: usualBudget.requests + 3 * added,
          seconds: usualBudget.seconds + added / 5,
        },
        scenarios: [...builtIn.scenarios, ...generic.scenarios],
        transitions: [...builtIn.transitions, ...generic.transitions],
        lacked: (operation) => (unknown.has(operation.id) ? generic.lacked : builtIn.lacked)?.(operation),
        footprint: joined(builtIn.footprint, generic.footprint, unknown),
      }
    : generic;
  return { api: packs.reduce((known, pack) => withUsersPack(known, pack, model), api), model };
}

/** Once a callback has thrown, the run no longer knows what is safe to send, and only cleans up. */
function withUsersPack(known: Api, given: Pack, model: Model): Api {
  const { pack, fault } = shield(given);
  const api = withPack(known, pack, () => model);
  return {
    ...api,
    // It is asked before and after each request, but for those of clean-up.
    spends(operation, call) {
      const spent = api.spends?.(operation, call);
      if (fault()) throw fault();
      return spent;
    },
  };
}

/** Each operation's things are left to whichever knows it. */
function joined(known: Footprint, inferred: Footprint, unknown: Set<string>): Footprint {
  const of = ({ id }: Operation): Footprint => (unknown.has(id) ? inferred : known);
  return {
    kinds: { ...inferred.kinds, ...known.kinds },
    creates: (operation, call) => of(operation).creates(operation, call),
    made: (exchange, target) => of(exchange.operation).made(exchange, target),
    sideEffects: (exchange) => of(exchange.operation).sideEffects?.(exchange) ?? [],
  };
}
