import type { JsonObject } from '../contract/json.ts';
import { Halt } from '../engine/halt.ts';
import { inputsOf } from '../resources/inputs.ts';
import { lineageOf, type Resource } from '../resources/resource.ts';
import { Scope, type Thing } from '../resources/scope.ts';
import { lessonsOf } from '../resources/template.ts';
import { unknownName } from './names.ts';

/** Makes the things of one case of a rule, which knows each by its path. */
export class Maker {
  readonly #things = new WeakMap<object, Thing>();
  /** A scope makes one thing at a time, and a rule may ask for several at once. */
  #last: Promise<unknown> = Promise.resolve();

  /** Gives the function that makes a thing. It throws at once for arguments that cannot be what their author meant. */
  prepare(scope: Scope, name: string, fields?: JsonObject, path?: object): () => Promise<JsonObject> {
    const { resources } = scope.model;
    const resource = resources.find((one) => one.name === name);
    if (!resource)
      throw new TypeError(
        unknownName(
          'resource',
          name,
          resources.map((one) => one.name),
        ),
      );
    checkFields(resource, fields);
    const parent = path && this.#things.get(path);
    if (path && !lineageOf(resource.parent).some((above) => above === parent?.resource)) {
      const wanted = resource.parent && `The parent of a ${name} must be what make('${resource.parent.name}') gave.`;
      throw new TypeError(wanted ?? `A ${name} has no parent.`);
    }
    const copy = structuredClone(fields);
    return () => {
      const made = this.#last.then(() => this.#make(scope, resource, copy, parent));
      this.#last = made;
      return made;
    };
  }

  async #make(scope: Scope, resource: Resource, fields?: JsonObject, parent?: Thing): Promise<JsonObject> {
    const thing = await makeOne(scope, resource, fields, parent).catch((error: unknown) => {
      // A law may be passed over for want of a thing. A rule that somebody wrote may not.
      if (!(error instanceof Halt) || error.kind !== 'inapplicable') throw error;
      const remedy = "If the request lacks something, give it in the pack's values.";
      throw new Halt('blocked', `No ${resource.name} could be made. ${error.reason}`, {
        by: resource.creates[0]?.id,
        remedy,
      });
    });
    const path = { ...thing.path };
    this.#things.set(path, thing);
    return path;
  }
}

/** A scope learns a create by making a plain thing first. That one must not turn up in the rule's parent. */
async function makeOne(scope: Scope, resource: Resource, fields?: JsonObject, parent?: Thing): Promise<Thing> {
  const { t, model, tenant } = scope;
  const isUntried = fields && resource.creates.slice(0, 1).some(({ id }) => !lessonsOf(model).templates.has(id));
  if (isUntried) await t.trail.aside(() => new Scope(t, model, tenant).make(resource));
  return scope.make(resource, { fields, parent });
}

/** A field that the document lacks would be left out without a word. */
function checkFields({ creates: [create] }: Resource, fields: JsonObject = {}): void {
  const inputs = create ? inputsOf(create).filter((input) => input.in === 'body') : [];
  if (inputs.some(({ location }) => location === 'body')) return;
  const names = inputs.map(({ name }) => name);
  const stray = Object.keys(fields).find((field) => !names.includes(field));
  if (stray !== undefined)
    throw new TypeError(unknownName('field', stray, names, create && ` in the body of ${create.id}`));
}
