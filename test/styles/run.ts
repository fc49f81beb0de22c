import { check, definePack } from '@turnwise/conformance';
import { faults } from './faults.ts';
import { type Kind, kindNames, kinds } from './kinds.ts';
import { start } from './server.ts';
import { type Store, tenants } from './store.ts';
import { type Style, type StyleName, styles } from './styles.ts';

export interface Options {
  fault?: string;
  seed?: number;
  /** A pack declares the resources, which makes the laws errors. */
  declared?: boolean;
  /** Sends only what the faulty kind of thing needs, and one random sequence, as in a large API. */
  narrow?: boolean;
}

/** What a pack has to say of a style: the operations, and what is rewritten or shared on purpose. */
function packOf(style: Style) {
  const resources = kindNames.map((kind) => [
    kind,
    {
      create: `create_${kind}`,
      parent: kinds[kind].above.at(-1),
      ...(style.rewrites && { ignore: kind === 'project' ? ['name', 'contact'] : ['name'] }),
      ...(style.publicProjects && kind === 'project' && { shared: true }),
    },
  ]);
  return definePack({ name: 'styles', resources: Object.fromEntries(resources) });
}

const routesFor = (kind: Kind) => [
  ...(kind === 'label' ? ['^GET /projects/{\\w+}$'] : []),
  `/${kind}s(/[^/]+)?$`,
  '^(POST|DELETE) /projects(/{\\w+})?(/tasks(/{\\w+})?)?$',
];

const contents = ({ live, settings }: Store) => structuredClone({ live, settings });

/** Checks a new server of one style, which stays up until `close`. */
export async function run(name: StyleName, { fault, seed = 1, declared, narrow }: Options = {}) {
  const { url, store, close } = await start(styles[name], fault ? faults[fault]!.create() : undefined);
  const before = contents(store);
  const api = {
    url,
    spec: `${url}/openapi.json`,
    write: true,
    ...(narrow && fault && { include: routesFor(faults[fault]!.kind) }),
    tenants: tenants.map((token) => ({ token })),
  };
  const config = { limits: { readLagMs: 50 }, apis: { styles: api } };
  const target = { config, packs: declared ? [packOf(styles[name])] : undefined };
  const report = await check({ seed, runs: narrow ? 1 : undefined, ...target });
  return { report, target, before, after: contents(store), close };
}
