import type { Operation } from '../contract/contract.ts';
import { type JsonObject, valueAt } from '../contract/json.ts';
import type { Call, Exchange } from '../engine/exchange.ts';
import { Halt } from '../engine/halt.ts';
import { wire } from '../engine/shared-rules.ts';
import type { Aside } from '../engine/trail.ts';
import type { Trial } from '../engine/trial.ts';
import type { Draft } from './draft.ts';
import { bodyValues, type Input, sentIn, type Values } from './inputs.ts';
import { oneOf } from './names.ts';
import { isNew } from './ownership.ts';
import { prepare, type Reached, reach, type Sender, templateFor } from './reach.ts';
import { coreOf, recordIn, recordOf, rowsOf } from './records.ts';
import { lineageOf, type Model, type Resource } from './resource.ts';
import type { Slot } from './routes.ts';
import { lessonsOf } from './template.ts';
import { locate, type Thing } from './thing.ts';

export type { Thing };

export const spareKey = (resource: string, tenant: number): string => `a ${resource} of tenant ${tenant}`;

const unnamed = ({ id }: Operation, name: string): string => `The answer of ${id} does not name the new ${name}.`;

/** One tenant's things in one scenario. Each is made when a request first needs it, and then serves the others too. */
export class Scope implements Sender {
  readonly t: Trial;
  readonly model: Model;
  readonly tenant: number;
  /** Whether a thing that another scenario has spared will do. */
  reuses = false;
  #things = new Map<Resource, Thing>();
  #settled = new Map<string, unknown>();
  readonly #answers = new Map<Operation, Aside<Exchange>>();
  readonly #fixtures = new Map<string, Promise<unknown>>();
  /** What is being made or looked up just now. Nothing can be needed for itself. */
  #pending = new Set<Resource | Operation>();

  constructor(t: Trial, model: Model, tenant = 0) {
    this.t = t;
    this.model = model;
    this.tenant = tenant;
  }

  /** A scope whose requests are about this thing and its parents. */
  about(thing: Thing): Scope {
    const scope = new Scope(this.t, this.model, this.tenant);
    scope.#things = new Map(this.#things);
    scope.#settled = new Map(this.#settled);
    scope.#pending = this.#pending;
    const chain = (one: Thing | undefined): Thing[] => (one ? [...chain(one.parent), one] : []);
    for (const one of chain(thing).filter((link) => scope.#things.get(link.resource) !== link)) {
      scope.forget(one.resource);
      scope.#keep(one);
    }
    return scope;
  }

  /** The scope's thing of a resource. */
  async thing(resource: Resource): Promise<Thing> {
    const thing = this.#things.get(resource) ?? (await (this.reuses ? this.anyThing(resource) : this.make(resource)));
    this.#keep(thing);
    this.t.trail.cite(thing.exchanges);
    return thing;
  }

  /** A thing that another scenario has spared, or else a new one. Some take a server seconds to make. */
  anyThing(resource: Resource): Promise<Thing> {
    return this.t.reuse(spareKey(resource.name, this.tenant), () => this.make(resource));
  }

  /** Hands on those of some things that stand by themselves. Nothing must have changed them. */
  spare(things = [...this.#things.values()]): void {
    for (const thing of things) {
      const { resource, exchanges, parent } = thing;
      if (!parent && exchanges.length === 1)
        this.t.spare(spareKey(resource.name, this.tenant), { value: thing, exchanges });
    }
  }

  /** Has the next request make another thing of a resource, and of all that belong to it. */
  forget(resource: Resource): void {
    for (const other of [...this.#things.keys()]) if (lineageOf(other).includes(resource)) this.#things.delete(other);
    this.#answers.clear();
    this.#settled.clear();
    for (const thing of this.#things.values()) this.#keep(thing);
  }

  /** A new thing. With `fields`, a refusal is a finding. */
  async make(resource: Resource, { fields, parent }: { fields?: JsonObject; parent?: Thing } = {}): Promise<Thing> {
    if (parent) return this.about(parent).make(resource, { fields });
    const [create] = resource.creates;
    const { thing, answer } = await this.tryToMake(resource, fields && create && bodyValues(create, fields));
    if (thing) return thing;
    const message = `${create?.id} refused a valid request with ${answer?.status}.`;
    if (answer && answer.status < 500) this.t.check(wire.validAccepted, false, { message });
    return this.t.stop();
  }

  /** A new thing, or the answer that refused `values`. */
  async tryToMake(resource: Resource, values?: Values): Promise<{ thing?: Thing; answer?: Exchange }> {
    const { t, tenant } = this;
    const [create] = resource.creates;
    const { value, exchanges } = await this.#alone(resource, async () => {
      if (!create) {
        const parent = await this.make(resource.parent as Resource);
        return { thing: { resource, path: parent.path, record: {}, parent, tenant, exchanges: [] } };
      }
      const { answer } = values ? await this.#sendWith(resource, create, values) : await this.#reach(resource, create);
      return { answer, thing: answer.ok ? await this.#take(resource, answer) : undefined };
    });
    t.trail.cite(exchanges);
    return { ...value, thing: value.thing && { ...value.thing, exchanges } };
  }

  /** An operation's ordinary request, with some values changed. */
  request(operation: Operation, values?: Values, template = templateFor(this, operation)): Promise<Draft> {
    const withheld = this.model.withheld(operation);
    return withheld ? this.t.skip(withheld) : prepare(this, operation, template, values);
  }

  /** Sends an operation's ordinary request with some values changed, to the things as they are just now. */
  async call(operation: Operation, values?: Values, manner: Call = {}): Promise<Exchange> {
    const { call } = await this.request(operation, values, { ...templateFor(this, operation), after: undefined });
    return this.send(operation, { ...call, ...manner });
  }

  /** Sends a request. A crash is reported, and then given back as any other answer is. */
  async send(operation: Operation, call: Call): Promise<Exchange> {
    const { t } = this;
    const before = t.violations.length;
    try {
      const answer: Exchange = await t.call(operation.id, call);
      if (answer.ok) this.#settle(this.model.routes.slotsOf(operation), call.about ? {} : (call.path ?? {}));
      return answer;
    } catch (error) {
      const answer = t.violations.slice(before).find((violation) => violation.answer?.call === call)?.answer;
      if (error instanceof Halt && error.kind === 'blocked' && answer && !answer.failure) return answer;
      throw error;
    }
  }

  async rowsOf(operation: Operation): Promise<unknown[]> {
    const answer = await this.ensure(operation);
    const rows = valueAt(answer.body, rowsOf(operation)?.at ?? []);
    return Array.isArray(rows) ? rows : [recordIn(answer)];
  }

  async ensure(operation: Operation): Promise<Exchange> {
    const seen =
      this.#answers.get(operation) ?? (await this.#alone(operation, async () => (await reach(this, operation)).answer));
    this.#answers.set(operation, seen);
    this.t.trail.cite(seen.exchanges);
    return seen.value;
  }

  settled({ route, parameters }: Slot, parameter: string): unknown {
    return this.#settled.get(`${route} ${parameters.indexOf(parameter)}`);
  }

  async fixture({ id }: Operation, { location }: Input): Promise<unknown> {
    const { fields } = this.t.session.api;
    const once = <T>(key: string, make: () => Promise<T>): Promise<T> => {
      if (!this.#fixtures.has(key)) this.#fixtures.set(key, make());
      return this.#fixtures.get(key) as Promise<T>;
    };
    return (fields[`${id} ${location}`] ?? fields[location])?.value?.(this.t, { tenant: this.tenant, once });
  }

  async #alone<T>(subject: Resource | Operation, run: () => Promise<T>): Promise<Aside<T>> {
    if (this.#pending.has(subject)) this.t.inapplicable('It can only be had from itself.');
    this.#pending.add(subject);
    try {
      return await this.t.trail.aside(run);
    } finally {
      this.#pending.delete(subject);
    }
  }

  /** A pack says that its things can be made, so its laws must not be passed over when they cannot. */
  async #reach({ declared, name }: Resource, create: Operation): Promise<Reached> {
    try {
      return await reach(this, create);
    } catch (error) {
      if (
        !declared ||
        !(error instanceof Halt) ||
        error.kind !== 'inapplicable' ||
        error.reason === unnamed(create, name)
      )
        throw error;
      const details = { by: create.id, remedy: "If the request lacks something, give it in the pack's values." };
      throw new Halt('blocked', `No ${name} could be made. ${error.reason}`, details);
    }
  }

  async #sendWith(resource: Resource, create: Operation, values: Values): Promise<{ answer: Exchange }> {
    if (!lessonsOf(this.model).templates.has(create.id)) await this.t.trail.aside(() => this.#reach(resource, create));
    return { answer: await this.call(create, values) };
  }

  async #take(resource: Resource, answer: Exchange): Promise<Thing> {
    const { t, model, tenant } = this;
    const { id } = answer.operation;
    const path = locate(model, resource, answer);
    if (!path) {
      // What cannot be named cannot be removed, so no more are made.
      const lack = unnamed(answer.operation, resource.name);
      lessonsOf(model).lacks.set(id, lack);
      return t.inapplicable(lack);
    }
    if (!isNew(model, resource, answer))
      t.inapplicable(`${id} may have answered with ${oneOf(resource.name)} that was there before.`);
    const record = { ...path, ...sentIn(answer), ...recordIn(answer) };
    const parent = resource.parent && this.#things.get(resource.parent);
    const thing = { resource, path, record, parent, tenant, exchanges: [] };
    const { read } = resource;
    const isWhole =
      coreOf(recordOf(answer.operation)?.schema) === coreOf(resource.record) ||
      Object.keys(recordIn(answer) ?? {}).length > 3;
    if (isWhole || !read || model.withheld(read)) return thing;
    const { value: shown } = await t.trail.aside(() => this.about(thing).call(read, {}, { unjudged: true }));
    return { ...thing, record: { ...record, ...(shown.ok && recordIn(shown)) } };
  }

  #keep(thing: Thing): void {
    this.#things.set(thing.resource, thing);
    this.#settle(thing.resource.slots, thing.path);
  }

  #settle(slots: Slot[], path: Record<string, unknown>): void {
    for (const { route, parameters } of slots) {
      for (const [at, name] of parameters.entries())
        if (path[name] !== undefined) this.#settled.set(`${route} ${at}`, path[name]);
    }
  }
}
