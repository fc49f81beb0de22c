import manifest from './package.json' with { type: 'json' };

// Every export names its source, so the entries need no second list.
const entry = Object.fromEntries(
  Object.entries(manifest.exports)
    .filter(([, target]) => target['turnwise-source'])
    .map(([subpath, target]) => [subpath === '.' ? 'index' : subpath.slice(2), target['turnwise-source']]),
);

export default {
  entry,
  platform: 'neutral',
  // Only the `node` entry imports them.
  deps: { neverBundle: [/^node:/] },
  target: 'es2022',
  checks: { pluginTimings: false },
  // `eager` reads the file list of tsconfig.json, which has the private package that is inlined.
  dts: { eager: true },
};
