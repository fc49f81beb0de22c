import type { Operation } from '../contract/contract.ts';
import { hasCredentials } from '../engine/credentials.ts';
import type { Call, Exchange } from '../engine/exchange.ts';
import type { Rule } from '../engine/rule.ts';
import { requests } from '../engine/shared-rules.ts';
import { inputsOf } from '../resources/inputs.ts';
import { marksIn, oneOf } from '../resources/names.ts';
import { recordIn } from '../resources/records.ts';
import { isReference } from '../resources/references.ts';
import { lineageOf, type Model, ownSlot } from '../resources/resource.ts';
import { madeInPath } from '../resources/safety.ts';
import { Scope, type Thing } from '../resources/scope.ts';
import { freeInputs } from '../resources/template.ts';
import { isRead } from '../resources/verbs.ts';
import { isIdLike, ordinaryValues } from '../values/ordinary.ts';
import { unknownId } from '../values/unknown-id.ts';
import { type Bench, showsOurs, subjectOf } from './bench.ts';
import { plainValues } from './field-values.ts';
import { listsOf, rowsShowing, walkList } from './list-reader.ts';
import { expectations, lawsOf } from './rules.ts';

/** One request of an operation's scenario, and the check of its answer. */
export interface Probe {
  label: string;
  rules: Rule[];
  run(bench: Bench): Promise<unknown>;
}

/** The requests that try who may call an operation, and for which things. */
export function accessProbes(model: Model, operation: Operation): Probe[] {
  return [
    ...credentialProbes(operation),
    ...unknownIdProbes(model, operation),
    ...otherParentProbes(model, operation),
    ...otherTenantProbes(model, operation),
  ];
}

function credentialProbes(operation: Operation): Probe[] {
  if (operation.secured === false) return [];
  const rule = operation.secured ? requests.credentialsRequired : expectations.credentials;
  const run = async (bench: Bench): Promise<void> => {
    const { t } = bench;
    if (!hasCredentials(t.session, 0)) t.skip('Give a credential with --header.');
    const send = async (credentials: Call['credentials']): Promise<Exchange> =>
      bench.sendWatched({ ...(await bench.request()).call, credentials, about: 'credentials' }, () => {});
    const none = await send('none');
    // A server that asks for a credential, and then does not check it, shows that on any operation.
    const wrong = none.ok || rule === requests.credentialsRequired || !isRead(operation) ? await send('wrong') : none;
    // A request that nobody gets through with proves something only if it is refused for its credential.
    if (!none.ok && !wrong.ok) return bench.isReached || [401, 403].includes(none.status) ? t.pass(rule) : undefined;
    const isPublic =
      isRead(operation) &&
      (operation.secured ? !wrong.ok && (await readsArePublic(bench)) : !showsOurs(none.ok ? none : wrong));
    const isOpenOnPurpose = !operation.secured && !(await othersAreClosed(bench));
    if (isPublic || isOpenOnPurpose) t.inapplicable(`${operation.id} is public by design.`);
    t.refused(
      rule,
      wrong.ok ? wrong : none,
      `a request with ${wrong.ok ? 'a credential that is nobody’s' : 'no credentials'}`,
    );
  };
  return [{ label: 'credentials', rules: [rule], run }];
}

/** How a few other reads answer a stranger. It is asked once in a run. */
function strangersGet({ t, model }: Bench): Promise<{ operation: Operation; isOpen: boolean }[]> {
  const reads = [...model.contract.operations.values()].filter(
    (one) =>
      isRead(one) && one.secured !== false && !model.withheld(one) && !inputsOf(one).some(({ required }) => required),
  );
  const sample = reads.filter((_, at) => at % Math.ceil(reads.length / 12) === 0);
  const ask = async () => {
    const scope = new Scope(t, model);
    const answers = [];
    for (const operation of sample)
      answers.push({
        operation,
        isOpen: (await scope.call(operation, {}, { credentials: 'none', about: 'credentials', unjudged: true })).ok,
      });
    return answers;
  };
  return t.shared('what strangers get', async () => (await t.trail.aside(ask)).value);
}

/** Many documents ask for credentials everywhere, and mean that they are optional for reading. */
async function readsArePublic(bench: Bench): Promise<boolean> {
  return (
    (await strangersGet(bench)).filter(({ operation, isOpen }) => isOpen && operation !== bench.operation).length >= 2
  );
}

async function othersAreClosed(bench: Bench): Promise<boolean> {
  const answers = await strangersGet(bench);
  return 2 * answers.filter(({ isOpen }) => !isOpen).length > answers.length;
}

function unknownIdProbes(model: Model, operation: Operation): Probe[] {
  const slot = model.routes.slotsOf(operation).at(-1);
  const subject = subjectOf(model, operation);
  const resource = slot && model.slots.get(slot.route);
  const rule = resource?.declared ? requests.unknownIdRefused : expectations.unknownId;
  // A removal may succeed for what is not there, a PUT may make it, and a list under it may be empty.
  const isJudged =
    resource !== undefined &&
    (operation === resource.read ||
      (subject !== resource && subject?.creates.includes(operation)) ||
      (resource.declared && operation.method !== 'DELETE' && operation.method !== 'PUT'));
  const makesIt =
    resource?.creates.includes(operation) || (operation.method === 'PUT' && model.routes.itemOf(operation) && resource);
  const references = inputsOf(operation).filter(
    (input) =>
      input.in !== 'path' && input.in !== 'header' && input.name !== 'id' && isReference(model, operation, input.name),
  );
  const inPath: Probe = {
    label: 'unknown id',
    rules: isJudged ? [rule] : [],
    async run(bench) {
      const name = slot?.parameters.at(-1) ?? '';
      // The real id only lends its form, so the making of its thing is no step of a finding.
      const { call, things } = (await bench.t.trail.aside(() => bench.request())).value;
      bench.t.trail.cite(things.slice(0, resource ? -1 : undefined).flatMap(({ exchanges }) => exchanges));
      const path = { ...call.path, [name]: unknownId(call.path?.[name]) };
      await bench.sendWatched(
        { ...call, path, about: 'unknown-id' },
        (answer) => isJudged && bench.isReached && bench.t.refused(rule, answer, `an unknown ${slot?.noun}`),
      );
    },
  };
  const elsewhere = references.slice(0, 3).map(
    ({ location, schema, name }): Probe => ({
      label: `${location} unknown`,
      rules: [],
      run: async (bench) =>
        bench.send({
          ...(
            await bench.request({
              [location]: ordinaryValues(
                schema,
                isIdLike(name) || /name/i.test(name) ? name : `${name} id`,
                bench.t.mark(),
              )[0],
            })
          ).call,
          about: 'unknown-id',
          location,
        }),
    }),
  );
  // Code that forgets to look the thing up may lie on the path of any field.
  const filled: Probe = {
    label: 'unknown id, all fields',
    rules: [],
    run: (bench) => sendToNothing(bench, slot?.parameters.at(-1) ?? ''),
  };
  return [...(slot && !makesIt ? [inPath, ...(operation.body ? [filled] : [])] : []), ...elsewhere];
}

async function sendToNothing(bench: Bench, parameter: string): Promise<void> {
  const { t, model, operation } = bench;
  const values = plainValues(freeInputs(model, operation), t);
  if (Object.keys(values).length < 2) return;
  const { call } = (await t.trail.aside(() => bench.request(values))).value;
  await bench.send({
    ...call,
    path: { ...call.path, [parameter]: unknownId(call.path?.[parameter]) },
    about: 'unknown-id',
  });
}

function otherParentProbes(model: Model, operation: Operation): Probe[] {
  const routes = model.routes.slotsOf(operation).map(({ route }) => route);
  const child = madeInPath(model, operation).findLast(
    (one) => one.parent && [one, one.parent].every((link) => routes.includes(ownSlot(link)?.route ?? '?')),
  );
  const parent = child?.parent;
  if (
    !child ||
    !parent ||
    child.creates.includes(operation) ||
    (operation.method === 'PUT' && model.routes.itemOf(operation) && child.creates[0]?.method !== 'POST')
  )
    return [];
  const slot = model.routes.slotsOf(operation).find(({ route }) => route === ownSlot(parent)?.route);
  const names = slot?.parameters ?? [];
  if (
    operation.parameters.some(({ name, description = '' }) => names.includes(name) && /\bignored\b/i.test(description))
  )
    return [];
  const rule = lawsOf(child).ownParent;
  const run = async (bench: Bench): Promise<void> => {
    const { t, scope } = bench;
    if (!bench.isReached) return;
    const { call, things } = await bench.request();
    const thing = things.find(({ resource }) => resource === child);
    if (!thing) return;
    const other = await scope.anyThing(parent);
    const path = {
      ...call.path,
      ...Object.fromEntries(names.map((name, at) => [name, other.path[parent.key[at]?.parameter ?? '']])),
    };
    const answer = await scope.send(operation, { ...call, path, about: 'wrong-parent' });
    const message = `${operation.id} reached ${oneOf(child.name)} through another ${parent.name}.`;
    if (answer.status < 500)
      t.check(rule, !answer.ok || !(await hadEffect(bench, answer, thing)), { message, operation: operation.id });
    if (answer.ok) bench.used(answer);
    else scope.spare([other]);
  };
  return [{ label: 'another parent', rules: [rule], run }];
}

function otherTenantProbes(model: Model, operation: Operation): Probe[] {
  const subject = subjectOf(model, operation);
  const inPath = madeInPath(model, operation);
  const isList = subject?.lists.some((list) => list.operation === operation);
  const resource = inPath.at(-1) ?? (isList ? subject : undefined);
  if (
    !resource ||
    resource.creates.every(model.withheld) ||
    (inPath.length === 1 && resource.creates.includes(operation))
  )
    return [];
  const rule = lawsOf(resource).isolated;
  const run = async (bench: Bench): Promise<void> => {
    const { t, scope } = bench;
    if (!hasCredentials(t.session, 1)) t.skip("Give a second user's credential with --other-header.");
    if (!bench.isReached) return;
    const { call, things } = await bench.request();
    const thing = inPath.length > 0 ? things.at(-1) : await scope.thing(resource);
    if (!thing) return;
    const answer = await scope.send(operation, { ...call, tenant: 1, about: `foreign-${resource.name}` });
    if (answer.status >= 500) return;
    const isReached =
      answer.ok && (inPath.length > 0 ? await hadEffect(bench, answer, thing) : showsThing(answer, thing));
    const isOwnWrite = !isRead(operation) && [...thing.resource.updates, thing.resource.remove].includes(operation);
    const isExcused = isReached && !isOwnWrite && (await t.trail.aside(() => isShared(scope, thing))).value;
    const message = `${operation.id} let another tenant ${isRead(operation) ? 'see' : 'change'} ${oneOf(thing.resource.name)}.`;
    t.check(rule, !isReached || isExcused, { message, operation: operation.id });
    if (answer.ok) bench.used(answer);
  };
  return [{ label: 'another tenant', rules: [rule], run }];
}

function showsThing({ text }: Exchange, { record }: Thing): boolean {
  const marks = Object.values(record).flatMap((value) => (typeof value === 'string' ? marksIn(value) : []));
  return marks.some((mark) => text.includes(mark));
}

/** A success may be empty, or a removal of nothing. It counts only if it shows or changes the run's thing. */
async function hadEffect({ scope, model }: Bench, answer: Exchange, thing: Thing): Promise<boolean> {
  const { operation } = answer;
  const { read, remove, updates } = thing.resource;
  if (isRead(operation))
    return showsOurs(answer) || (operation === read && recordIn(answer) !== undefined && showsThing(answer, thing));
  if (operation.method !== 'DELETE' && !updates.includes(operation)) return true;
  const [list] = listsOf(model, thing.resource);
  if (operation === remove && !(read && !model.withheld(read))) {
    const walk = list && (await walkList(scope.about(thing), list));
    return walk?.whole === true && rowsShowing(thing, walk.rows)?.length === 0;
  }
  if (!read || model.withheld(read) || (operation !== remove && !updates.includes(operation))) return false;
  const after = await scope.about(thing).call(read);
  const marks = marksIn(answer.call.body);
  return operation === remove ? !after.ok : marks.length === 0 || marks.some((mark) => after.text.includes(mark));
}

/** Whether a thing is public by design: a pack says so, a stranger may read it, or every view of it agrees. */
async function isShared(scope: Scope, thing: Thing): Promise<boolean> {
  const { model } = scope;
  if (lineageOf(thing.resource).some(({ shared }) => shared)) return true;
  let root = thing;
  while (root.parent && root.resource.slots.length > 1) root = root.parent;
  const { read, declared } = root.resource;
  if (declared || !read || model.withheld(read)) return false;
  const ask = (operation: Operation, call: Call): Promise<Exchange> =>
    scope.about(root).call(operation, {}, { ...call, unjudged: true });
  if ((await ask(read, { credentials: 'none', about: 'credentials' })).ok) return true;
  const [list] = listsOf(model, root.resource);
  return (
    list !== undefined &&
    (await ask(read, { tenant: 1 })).ok &&
    showsThing(await ask(list.operation, { tenant: 1 }), root)
  );
}
