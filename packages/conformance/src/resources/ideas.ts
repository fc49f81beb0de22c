import type { Operation } from '../contract/contract.ts';
import { shapeOf } from '../contract/shape.ts';
import { isValid } from '../contract/validate.ts';
import type { Exchange } from '../engine/exchange.ts';
import type { Draft } from './draft.ts';
import { forerunnersOf } from './forerunners.ts';
import { type Input, inputsOf, isFarReaching } from './inputs.ts';
import { isReference, sourcesOf } from './references.ts';
import { namedIn, offeredIn, saysUnwanted } from './refusals.ts';
import type { Model } from './resource.ts';
import { freeInputs, keyInputs, labelOf, type Template } from './template.ts';

/** Thinks of other requests to try after a refusal: first what the refusal suggests, then what often helps. */
export class Ideas {
  readonly #model: Model;
  readonly #operation: Operation;
  readonly #tried = new Set<string>();
  readonly #spent = new Set<string>();

  constructor(model: Model, operation: Operation) {
    this.#model = model;
    this.#operation = operation;
  }

  next(template: Template, draft: Draft, refusal: Exchange): Template | undefined {
    this.#tried.add(JSON.stringify(template));
    if ([401, 501].includes(refusal.status)) return undefined;
    const [model, operation] = [this.#model, this.#operation];
    const inputs = inputsOf(operation).filter((input) => !isFarReaching(input));
    const free = freeInputs(model, operation);
    const advanced = (some: Input[]): Template => {
      const steps = some.flatMap(({ location }) =>
        location in draft.open ? [[location, (draft.open[location] ?? 0) + 1]] : [],
      );
      return { ...template, skip: { ...template.skip, ...Object.fromEntries(steps) } };
    };
    const including = (some: Input[]): Template => ({
      ...template,
      include: [...new Set([...template.include, ...some.map(({ location }) => location)])],
    });
    const isInvalid = [400, 422].includes(refusal.status);
    const isMade = (input: Input): boolean => sourcesOf(model, operation, input)[0]?.from === 'thing';

    const named = namedIn(
      refusal,
      inputs.filter(({ in: part }) => part !== 'path' || isInvalid),
    );
    const isSent = ({ required, location }: Input): boolean => required || template.include.includes(location);
    const unwanted = saysUnwanted(refusal) ? named.map(({ location }) => location) : [];
    // What the refusal suggests, which is worth doing after each one: add, drop, correct, or take the next candidate.
    const again: Template[] = [
      including(named.filter((input) => !isSent(input))),
      { ...template, include: template.include.filter((location) => !unwanted.includes(location)) },
      { ...template, fixed: { ...template.fixed, ...this.#offered(refusal, named.filter(isSent)) } },
      advanced(named.filter((input) => isSent(input) && !isMade(input))),
      advanced(
        draft.lacks.length > 0
          ? []
          : inputs.filter((input) => input.in === 'path' && input.location in draft.open).slice(-1),
      ),
    ];
    // What often helps, whatever the refusal says. Each gets one try.
    const once: Record<string, Template> = {
      ...Object.fromEntries(
        forerunnersOf(model, operation, refusal.status).map(({ id }) => [id, { ...template, skip: {}, after: id }]),
      ),
      example: { ...template, fixed: { ...template.fixed, ...this.#example(free) } },
      references: including(inputs.filter((input) => input.in !== 'header' && isMade(input))),
      texts: including([
        ...keyInputs(model, operation),
        ...free.filter(
          ({ schema, in: part }) => (part === 'body' || isInvalid) && /string|integer/.test(shapeOf(schema).type ?? ''),
        ),
      ]),
      plainer: advanced(
        inputs.filter((input) => input.in !== 'path' && !isMade(input) && !isReference(model, operation, input.name)),
      ),
      bare: { include: [], skip: {}, fixed: {} },
    };
    const isFresh = (idea: Template): boolean => !this.#tried.has(JSON.stringify(idea));
    const direct = again.find(isFresh);
    if (direct || draft.lacks.length > 0) return direct;
    const [name = '', idea] = Object.entries(once).find(([key, one]) => !this.#spent.has(key) && isFresh(one)) ?? [];
    this.#spent.add(name);
    return idea;
  }

  /** The value that a refusal offers, for the first of some inputs that can take it. */
  #offered(refusal: Exchange, inputs: Input[]): Template['fixed'] {
    const value = offeredIn(refusal);
    const input = inputs.find(
      ({ name, schema }) => isValid(schema, value) && !isReference(this.#model, this.#operation, name),
    );
    return value && input && input !== labelOf(this.#model, this.#operation) ? { [input.location]: value } : {};
  }

  /** The document's examples, for all but what has to be unique or could lead elsewhere. */
  #example(free: Input[]): Template['fixed'] {
    const label = labelOf(this.#model, this.#operation);
    const entries = free.flatMap((input) => {
      const [value] = [...input.examples, ...(shapeOf(input.schema).examples ?? [])];
      const isHarmless =
        !/@|:\/\/|\d{7}|\w\.\w+\b.*\/|[iI]ds?"/.test(JSON.stringify(value ?? '')) &&
        !/host|domain|address|phone|name/i.test(input.name);
      return value !== undefined && input !== label && isHarmless && isValid(input.schema, value)
        ? [[input.location, value]]
        : [];
    });
    return Object.fromEntries(entries);
  }
}
