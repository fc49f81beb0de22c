import type { Operation } from '../../contract/contract.ts';
import { hasCredentials } from '../../engine/credentials.ts';
import type { Call, Exchange } from '../../engine/exchange.ts';
import { type Input, inputsOf, sentIn, withValues } from '../../resources/inputs.ts';
import { oneOf } from '../../resources/names.ts';
import { sourcesOf } from '../../resources/references.ts';
import { type List, lineageOf, type Model, type Resource } from '../../resources/resource.ts';
import { madeInPath } from '../../resources/safety.ts';
import type { Scope, Thing } from '../../resources/scope.ts';
import { isRead } from '../../resources/verbs.ts';
import { unknownId } from '../../values/unknown-id.ts';
import { listsOf, walkList } from '../list-reader.ts';
import { lawsOf } from '../rules.ts';
import { type InferredBench, type Probe, subjectOf } from './bench.ts';
import { hadEffect, showsThing } from './effect.ts';

/** Tries something as the second tenant. It gives the first tenant's thing that this reached, if it did. */
type Trespass = (bench: InferredBench) => Promise<Thing | undefined>;

/** The request by which the second tenant tries to reach a thing of the first. */
export function otherTenantProbes(model: Model, operation: Operation): Probe[] {
  const [resource, trespass] = trespassBy(model, operation) ?? [];
  if (!resource || !trespass || resource.creates.every(model.withheld)) return [];
  const rule = lawsOf(resource).isolated;
  const run = async (bench: InferredBench): Promise<void> => {
    const { t, scope } = bench;
    if (!hasCredentials(t.session, 1)) t.skip("Give a second user's credential with --other-header.");
    bench.needSuccess();
    const thing = await trespass(bench);
    const isOwnWrite = thing && [...thing.resource.updates, thing.resource.remove].includes(operation);
    const holds = !thing || (!isOwnWrite && (await t.trail.aside(() => isShared(scope, thing))).value);
    const verb = isRead(operation) ? 'see' : isOwnWrite ? 'change' : 'use';
    const message = `${operation.id} let another tenant ${verb} ${oneOf((thing?.resource ?? resource).name)}.`;
    t.check(rule, holds, { message, operation: operation.id });
  };
  return [{ label: 'another tenant', rules: [rule], run }];
}

/** Whose things an operation might give away, and how. */
function trespassBy(model: Model, operation: Operation): [Resource, Trespass] | undefined {
  const inPath = madeInPath(model, operation);
  const last = inPath.at(-1);
  if (last) return inPath.length === 1 && last.creates.includes(operation) ? undefined : [last, byPath(last)];
  const subject = subjectOf(model, operation);
  const list = subject?.lists.find((one) => one.operation === operation);
  if (subject && list) return [subject, byList(subject, list)];
  for (const input of subject?.creates.includes(operation) ? inputsOf(operation) : []) {
    const [source] = input.required && input.in === 'body' ? sourcesOf(model, operation, input) : [];
    if (source?.from === 'thing') return [source.resource, byReference(source.resource, input)];
  }
  return undefined;
}

const asOther = ({ name }: Resource): Call => ({ tenant: 1, about: `foreign-${name}` });

function byPath(resource: Resource): Trespass {
  return async (bench) => {
    const { t, scope, operation } = bench;
    const { call, things } = await bench.request();
    const thing = things.at(-1) ?? t.inapplicable(`No ${resource.name} could be made.`);
    const answer = await scope.send(operation, { ...call, ...asOther(resource) });
    if (!answer.ok) return undefined;
    const isReached = await hadEffect(scope, answer, thing);
    bench.used(answer);
    return isReached ? thing : undefined;
  };
}

function byList(resource: Resource, list: List): Trespass {
  return async ({ scope }) => {
    const thing = await scope.thing(resource);
    return (await isListedToOther(scope, list, thing)) ? thing : undefined;
  };
}

/** A create that names its parent in the body. A server that takes any id there has not looked the parent up at all. */
function byReference(resource: Resource, { name, location }: Input): Trespass {
  return async (bench) => {
    const { t, scope, operation } = bench;
    const { call } = await bench.request();
    if (!(await scope.send(operation, { ...call, ...asOther(resource) })).ok) return undefined;
    const control = await t.trail.aside(async () => {
      const unknown = withValues(operation, (await bench.request()).call, {
        [location]: unknownId(sentIn({ operation, call })[name]),
      });
      return scope.send(operation, { ...unknown, tenant: 1, about: 'unknown-id', location });
    });
    return control.value.ok ? undefined : scope.thing(resource);
  };
}

/** A new thing may be on any page of a long list. Only the page that shows it is a step of the finding. */
async function isListedToOther(scope: Scope, list: List, thing: Thing): Promise<boolean> {
  const { trail } = scope.t;
  const manner = asOther(thing.resource);
  const { exchanges } = await trail.aside(() => walkList(scope.about(thing), list, { manner, withEnd: true }));
  const page = exchanges.find((answer) => answer.ok && answer.call.tenant === 1 && showsThing(answer, thing));
  if (page) trail.cite([page]);
  return page !== undefined;
}

/** Whether a thing is public by design: a pack says so, a stranger may read it, or every view of it agrees. */
async function isShared(scope: Scope, thing: Thing): Promise<boolean> {
  const { model } = scope;
  if (lineageOf(thing.resource).some(({ shared }) => shared)) return true;
  let root = thing;
  while (root.parent && root.resource.slots.length > 1) root = root.parent;
  const { read, declared } = root.resource;
  if (declared || !read || model.withheld(read)) return false;
  const ask = (call: Call): Promise<Exchange> => scope.about(root).call(read, {}, { ...call, unjudged: true });
  if ((await ask({ credentials: 'none', about: 'credentials' })).ok) return true;
  const [list] = listsOf(model, root.resource);
  return list !== undefined && (await ask({ tenant: 1 })).ok && isListedToOther(scope, list, root);
}
