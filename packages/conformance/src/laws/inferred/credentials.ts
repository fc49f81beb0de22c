import type { Operation } from '../../contract/contract.ts';
import { hasCredentials } from '../../engine/credentials.ts';
import type { Call, Exchange } from '../../engine/exchange.ts';
import { requests } from '../../engine/shared-rules.ts';
import { inputsOf } from '../../resources/inputs.ts';
import { Scope } from '../../resources/scope.ts';
import { isRead } from '../../resources/verbs.ts';
import { expectations } from '../rules.ts';
import type { InferredBench, Probe } from './bench.ts';
import { showsOurs } from './effect.ts';

/** The requests that have no credential, or one that is nobody's. */
export function credentialProbes(operation: Operation): Probe[] {
  if (operation.secured === false) return [];
  const rule = operation.secured ? requests.credentialsRequired : expectations.credentials;
  const run = async (bench: InferredBench): Promise<void> => {
    const { t } = bench;
    if (!hasCredentials(t.session, 0)) t.skip('Give a credential with --header.');
    const send = async (credentials: Call['credentials']): Promise<Exchange> =>
      bench.sendWatched({ ...(await bench.request()).call, credentials, about: 'credentials' });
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
function strangersGet({ t, model }: InferredBench): Promise<{ operation: Operation; isOpen: boolean }[]> {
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
async function readsArePublic(bench: InferredBench): Promise<boolean> {
  return (
    (await strangersGet(bench)).filter(({ operation, isOpen }) => isOpen && operation !== bench.operation).length >= 2
  );
}

async function othersAreClosed(bench: InferredBench): Promise<boolean> {
  const answers = await strangersGet(bench);
  return 2 * answers.filter(({ isOpen }) => !isOpen).length > answers.length;
}
