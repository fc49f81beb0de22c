// The root package holds the builds of the public packages, so it repeats their exports and their dependencies.
import { publicExports, publicPackages, readManifest } from './workspaces.js';

const DEPENDENCY_FIELDS = ['dependencies', 'optionalDependencies', 'peerDependencies', 'peerDependenciesMeta'];

/** The root's package.json, with every repeated field as the packages have it now. */
export function rootManifest() {
  const packages = publicPackages();
  const exports = Object.fromEntries(packages.flatMap(exportsAtRoot));
  // The generator ships only as a part of the command.
  const shipped = [...packages, { manifest: readManifest('packages/generator') }];
  return {
    ...readManifest('.'),
    exports: { ...exports, './package.json': './package.json' },
    typesVersions: { '*': Object.fromEntries(Object.entries(exports).flatMap(legacyTypes)) },
    ...Object.fromEntries(DEPENDENCY_FIELDS.map((field) => [field, merge(shipped, field)])),
  };
}

function exportsAtRoot({ folder, manifest }) {
  const move = (target) =>
    typeof target === 'string'
      ? `./${folder}/${target.slice(2)}`
      : Object.fromEntries(
          Object.entries(target).flatMap(([when, to]) => (when === 'turnwise-source' ? [] : [[when, move(to)]])),
        );
  return publicExports(manifest).map(([subpath, target]) => [
    `./${manifest.name.split('/')[1]}${subpath.slice(1)}`,
    move(target),
  ]);
}

/** TypeScript's `node10` resolution reads no `exports`. */
function legacyTypes([subpath, target]) {
  const file = target.require?.types ?? target.types ?? target.require?.replace(/\.cjs$/, '.d.cts');
  return file ? [[subpath.slice(2), [file]]] : [];
}

function merge(packages, field) {
  const merged = new Map();
  for (const { manifest } of packages) {
    for (const [name, wanted] of Object.entries(manifest[field] ?? {})) {
      if (merged.has(name) && JSON.stringify(merged.get(name)) !== JSON.stringify(wanted)) {
        throw new Error(`${manifest.name} and another package differ on ${field}.${name}. Give both the same value.`);
      }
      merged.set(name, wanted);
    }
  }
  return Object.fromEntries([...merged].sort(([a], [b]) => a.localeCompare(b, 'en')));
}
