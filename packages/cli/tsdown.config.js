import { readManifest } from '../../scripts/workspaces.js';

// The command ships in the root package, where the other builds lie beside it and have no package names.
const siblings = {
  name: 'siblings',
  resolveId: {
    order: 'pre',
    handler(id) {
      const [, name, subpath] = id.match(/^@turnwise\/(\w+)(.*)$/) ?? [];
      if (!name) return undefined;
      const file = readManifest(`packages/${name}`).exports[`.${subpath}`].default;
      return { id: `../../${name}/${file.slice(2)}`, external: true };
    },
  },
};

export default {
  entry: 'src/main.ts',
  platform: 'node',
  dts: false,
  plugins: [siblings],
  inputOptions: { makeAbsoluteExternalsRelative: false },
};
