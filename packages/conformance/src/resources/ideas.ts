import { type Operation, operationOf } from '../contract/contract.ts';
import { stringsIn } from '../contract/json.ts';
import { shapeOf } from '../contract/shape.ts';
import { isValid } from '../contract/validate.ts';
import type { Exchange } from '../engine/exchange.ts';
import type { Draft } from './draft.ts';
import { type Input, inputsOf, isFarReaching } from './inputs.ts';
import { bare, wordsOf } from './names.ts';
import { isReference, sourcesOf } from './references.ts';
import type { Model } from './resource.ts';
import { lastWordOf, routeOf } from './routes.ts';
import { madeInPath } from './safety.ts';
import { freeInputs, keyInputs, labelOf, type Template } from './template.ts';
import { isRead } from './verbs.ts';

/** What undoes what, by the last word of the path. */
const opposites: Record<string, string[]> = {
  stop: ['start'],
  cancel: ['start'],
  finish: ['start'],
  complete: ['start'],
  delete: ['start', 'create'],
  resume: ['pause', 'suspend'],
  reopen: ['close', 'resolve', 'finish', 'complete'],
  restore: ['archive', 'trash'],
  enable: ['disable'],
  activate: ['deactivate'],
};

/** The inputs that a refusal speaks of. */
export function namedIn({ body, text }: Exchange, inputs: Input[]): Input[] {
  // Validators often echo the request, which names every field in it.
  const told =
    body === undefined
      ? [text]
      : [...stringsIn(body)].flatMap(([one, path]) =>
          path.some((key) => /^(input|request_?body|url|documentation_?url)$/i.test(key))
            ? []
            : [one, ...path.slice(1)],
        );
  const words = told.flatMap((one) => wordsOf(one.slice(0, 1000))).slice(0, 1000);
  const phrases = new Set(
    words.flatMap((_, at) => [1, 2, 3, 4].map((length) => words.slice(at, at + length).join(''))),
  );
  const isLocation = (input: Input): boolean =>
    /^(body|query|path|type|message|msg|value|code|detail|error)$/.test(input.name) &&
    !text.includes(`"${input.name}"]`) &&
    !text.toLowerCase().includes(`[${input.name}]`);
  const named = inputs.filter(({ name }) => phrases.has(bare(name)));
  return named.some((input) => !isLocation(input)) ? named.filter((input) => !isLocation(input)) : named;
}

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
    const again: Template[] = [
      including(named.filter((input) => !isSent(input))),
      { ...template, fixed: { ...template.fixed, ...this.#offered(refusal, named.filter(isSent)) } },
      advanced(named.filter((input) => isSent(input) && !isMade(input))),
      advanced(
        draft.lacks.length > 0
          ? []
          : inputs.filter((input) => input.in === 'path' && input.location in draft.open).slice(-1),
      ),
    ];
    const once: Record<string, Template> = {
      ...Object.fromEntries(this.#forerunners(refusal).map(({ id }) => [id, { ...template, skip: {}, after: id }])),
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

  /** The first of the values that a refusal lists, as in "must be one of: a, b". */
  #offered({ text }: Exchange, inputs: Input[]): Template['fixed'] {
    const [, value] =
      /(?:one of|should be|must be|allowed values?(?: are)?|expected)[\s:]*(?:[[('"`]|\\"|\b(?=\w+, ))+([\w.-]{1,40})/i.exec(
        text,
      ) ?? [];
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

  /** The operations that may have to come first. */
  #forerunners({ status }: Exchange): Operation[] {
    const [model, operation] = [this.#model, this.#operation];
    const route = routeOf(operation.template);
    const word = lastWordOf(operation);
    const siblings = [...(opposites[word] ?? []), word.replace(/^un-?/, '')].filter((other) => other !== word);
    const here = isRead(operation) || operation.method === 'DELETE' ? model.routes.at(route, 'PUT', 'POST') : [];
    const above =
      here.length === 0 && operation.method !== 'POST' && model.routes.itemOf(operation)
        ? model.routes.at(model.routes.itemOf(operation)?.collection ?? '', 'POST')
        : [];
    const parent = route.replace(/\/[^/]*$/, '');
    const collection =
      operation.method === 'GET' && status === 404 && !parent.endsWith('}') ? model.routes.at(parent, 'POST') : [];
    const all = [
      ...here,
      ...above,
      ...siblings.flatMap((other) => model.routes.at(`${parent}/${other}`, 'POST', 'PUT')),
      ...collection,
    ];
    const made = madeInPath(model, operation);
    const { initial, transitions = [] } = made.at(-1)?.states ?? {};
    const needed = transitions.filter((one) => one.operation === operation.id).flatMap(({ from }) => from);
    const leading = needed.includes(initial ?? '')
      ? []
      : transitions.filter(({ to = '', body }) => needed.includes(to) && !body);
    // A conflict often means that the thing is not in the right state yet.
    const others =
      status === 409 && parent.endsWith('}')
        ? model.routes.below(parent, 'POST').filter((other) => other !== operation && !other.body)
        : [];
    return [...new Set([...leading.map((one) => operationOf(model.contract, one.operation)), ...all, ...others])]
      .filter(
        (other) => !isRead(other) && !model.withheld(other) && !made.some(({ creates }) => creates.includes(other)),
      )
      .slice(0, 2);
  }
}
