import { type Operation, operationOf } from '../contract/contract.ts';
import type { Call, Exchange } from '../engine/exchange.ts';
import { Halt } from '../engine/halt.ts';
import { isIdLike } from '../values/ordinary.ts';
import { type Draft, draftRequest } from './draft.ts';
import { Ideas } from './ideas.ts';
import { bodyValues, type Input, inputsOf, sentIn, type Values } from './inputs.ts';
import { sourcesOf } from './references.ts';
import { createdBy } from './safety.ts';
import { firstTemplate, lessonsOf, type Template } from './template.ts';
import type { Supply } from './thing.ts';

/** A supply that can also send. */
export interface Sender extends Supply {
  send(operation: Operation, call: Call): Promise<Exchange>;
  /** Gets a success from an operation, unless it has had one for the present things. */
  ensure(operation: Operation): Promise<Exchange>;
}

export interface Reached {
  answer: Exchange;
  draft: Draft;
}

const maxTries = 8;

/** The template that is known to work, or else the likeliest. */
export const templateFor = ({ model }: Supply, operation: Operation): Template =>
  lessonsOf(model).templates.get(operation.id) ?? firstTemplate(model, operation);

/** Builds a request, after sending the one that has to come before it. */
export async function prepare(
  sender: Sender,
  operation: Operation,
  template: Template,
  values: Values = {},
): Promise<Draft> {
  if (template.after === undefined) return draftRequest(sender, operation, template, values);
  const answer = await sender.ensure(operationOf(sender.model.contract, template.after));
  const same =
    answer.operation.body && answer.operation.body === operation.body ? bodyValues(operation, sentIn(answer)) : {};
  return draftRequest(sender, operation, template, { ...same, ...values });
}

/**
 * Gets a success from an operation, and tries other requests until it has one. If none works, the scenario ends with
 * what the operation lacked. An operation's own scenario is `judged`: it holds every try to the contract, and starts
 * from nothing so that it can be repeated. Elsewhere the operation only sets things up, with what has worked before.
 */
export async function reach(sender: Sender, operation: Operation, judged = false): Promise<Reached> {
  const { t, model } = sender;
  const { templates, lacks } = lessonsOf(model);
  const { id } = operation;
  const withheld = model.withheld(operation);
  if (withheld) t.skip(withheld);
  if (!judged && lacks.has(id)) t.inapplicable(lacks.get(id) as string);

  const ideas = new Ideas(model, operation);
  let template: Template | undefined = judged ? firstTemplate(model, operation) : templateFor(sender, operation);
  let lack: string | undefined;
  let previous: Reached | undefined;
  for (let tries = 0; template && tries < maxTries; tries++) {
    const tried: Template = template;
    const { value, exchanges } = await t.trail.aside(() => attempt(sender, operation, tried, judged));
    if (!(value instanceof Halt) && value.answer.status === 503 && tries < 2) {
      await t.sleep(300);
      continue;
    }
    if (value instanceof Halt) lack ??= value.reason;
    else if (value.answer.ok) {
      t.trail.cite(exchanges);
      if (judged || !templates.has(id)) templates.set(id, tried);
      lacks.delete(id);
      return value;
    } else {
      previous = value;
      // The last idea is to send next to nothing, and its refusal says the least.
      if (lack === undefined || tried.include.length > 0 || tries < 2)
        lack = value.draft.lacks[0] ?? describeRefusal(value.answer);
    }
    template = previous && ideas.next(tried, previous.draft, previous.answer);
    // What came first in vain would only be in the way of the next idea.
    if (template?.after === tried.after && template?.after !== undefined) template = { ...template, after: undefined };
  }
  const wanted =
    previous && [400, 404, 422].includes(previous.answer.status) ? unobtainable(sender, operation) : undefined;
  if (wanted) {
    lessonsOf(model).needsValues = true;
    lack = `No operation gives the ${wanted.name} that ${id} needs. Put one in a pack's values. ${lack}`;
  }
  if (!templates.has(id)) lacks.set(id, lack as string);
  return t.inapplicable(lack as string);
}

/** An id that a request must have, and that the run can only make up. */
const unobtainable = ({ model }: Supply, operation: Operation): Input | undefined =>
  inputsOf(operation).find(
    (input) =>
      input.required &&
      input.in !== 'path' &&
      isIdLike(input.name) &&
      sourcesOf(model, operation, input).every(({ from }) => from !== 'pack' && from !== 'thing'),
  );

async function attempt(
  sender: Sender,
  operation: Operation,
  template: Template,
  judged: boolean,
): Promise<Reached | Halt> {
  // A setting that leaves a pack's things out is no failure to make them.
  const isDeclared = createdBy(sender.model, operation)?.declared;
  try {
    const draft = await prepare(sender, operation, template);
    // Only a judged request can show that an operation which --operation leaves out is not implemented yet.
    const unjudged = !judged && (!isDeclared || sender.t.session.judges(operation.id));
    const answer = await sender.send(operation, { ...draft.call, unjudged });
    if (answer.failure || answer.interference === 'gateway')
      sender.t.inconclusive(`${operation.id} gave no answer of its own.`);
    return { answer, draft };
  } catch (error) {
    if (error instanceof Halt && error.isDeliberate && !(isDeclared && error.kind === 'skipped')) return error;
    throw error;
  }
}

function describeRefusal({ operation, status, text }: Exchange): string {
  const words = text
    .replace(/turnwise[-_]?[0-9a-f]{6}[-_]?\w{3}/g, '…')
    .replace(/[\s\p{Cc}]+/gu, ' ')
    .trim();
  return `${operation.id} answered ${status}${words && `: ${words.length > 160 ? `${words.slice(0, 160)}…` : words}`}.`;
}
