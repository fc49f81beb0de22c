import manifest from './package.json' with { type: 'json' };

// Every export names its source, so the entries need no second list.
const entry = Object.fromEntries(
  Object.entries(manifest.exports)
    .filter(([, target]) => target['turnwise-source'])
    .map(([subpath, target]) => [subpath === '.' ? 'index' : subpath.slice(2), target['turnwise-source']]),
);

export default {
  entry,
  format: ['esm', 'cjs'],
  platform: 'neutral',
  target: 'es2022',
  dts: true,
  outputOptions: (options, format) =>
    // csv-parse has no CommonJS form of its browser build.
    format === 'cjs' ? { ...options, paths: { 'csv-parse/browser/esm/sync': 'csv-parse/sync' } } : options,
};
