import { readdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { expect, test } from 'vitest';

/** A file may import from its own line and from those above it. The longest name that fits a file places it. */
const layers = [
  ['generated/'],
  ['contract/'],
  ['values/'],
  // The shapes of the config and of the report, and the wording that every layer uses.
  ['config/'],
  ['report/report.ts', 'report/wording.ts'],
  ['http/', 'drift/'],
  ['tokens/', 'listeners/'],
  ['engine/', 'cleanup/'],
  ['resources/'],
  ['laws/'],
  ['packs/'],
  ['apis/'],
  ['run/', 'report/', 'baseline/', 'selection.ts'],
  ['har/', 'plan/', 'diff/', 'cleanup/clean.ts', 'public-types.ts'],
  ['check.ts', 'cli/'],
  ['index.ts', 'vitest.ts'],
];

/** An API has scenarios, which take a trial, which has a session, which has the API. These types are one recursion. */
const recursiveTypes = ['engine/api.ts', 'engine/session.ts', 'engine/trial.ts'];

const IMPORT = /(?:^(?:import|export)( type\b)?[^;'=]*?|\bimport\()'(\.[^']*)'/gm;

const source = join(import.meta.dirname, '../src');
const files = readdirSync(source, { recursive: true, encoding: 'utf8' })
  .map((file) => file.replaceAll('\\', '/'))
  .filter((file) => file.endsWith('.ts') && !file.startsWith('generated/'));

const imports = files.flatMap((from) =>
  [...readFileSync(join(source, from), 'utf8').matchAll(IMPORT)]
    .map(([, type, path]) => ({ from, to: posix.join(from, '..', path!), isType: type !== undefined }))
    .filter(({ to }) => !to.startsWith('..')),
);

function layerOf(file: string): number {
  const [name] = layers
    .flat()
    .filter((one) => file.startsWith(one))
    .sort((a, b) => b.length - a.length);
  if (!name) throw new Error(`${file} is in no layer. Add its folder to the list in this test.`);
  return layers.findIndex((layer) => layer.includes(name));
}

test('each file imports only from its own layer and those before it', () => {
  expect(imports.length).toBeGreaterThan(files.length);
  const upwards = imports.filter(({ from, to }) => layerOf(to) > layerOf(from));
  expect(upwards.map(({ from, to }) => `${from} imports ${to}`)).toEqual([]);
});

test('a built-in pack imports only what the public entry exports, and the types of its document', () => {
  const isPublic = ({ to, isType }: (typeof imports)[number]): boolean =>
    to === 'packs/authoring.ts' || (isType && /^generated\/\w+\/types\.gen\.ts$/.test(to));
  const own = imports.filter(({ from }) => from.startsWith('apis/') && from !== 'apis/registry.ts');
  const reaching = own.filter(
    (one) => !isPublic(one) && (!one.to.startsWith('apis/') || one.to === 'apis/registry.ts'),
  );
  expect(own.filter(isPublic)).not.toEqual([]);
  expect(reaching.map(({ from, to }) => `${from} imports ${to}`)).toEqual([]);
  expect(readFileSync(join(source, 'index.ts'), 'utf8')).toContain("export * from './packs/authoring.ts';");
});

test('no files import each other in a cycle, not even for types', () => {
  const edges = imports.filter(({ to, isType }) => !(isType && recursiveTypes.includes(to)));
  const done = new Set<string>();
  const cycles: string[] = [];
  const visit = (file: string, trail: string[]): void => {
    if (trail.includes(file)) cycles.push([...trail.slice(trail.indexOf(file)), file].join(' → '));
    else if (!done.has(file)) {
      for (const { to } of edges.filter(({ from }) => from === file)) visit(to, [...trail, file]);
      done.add(file);
    }
  };
  for (const file of files) visit(file, []);
  expect(cycles).toEqual([]);
});
