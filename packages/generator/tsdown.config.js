export default {
  entry: { command: 'src/command.ts' },
  platform: 'node',
  dts: false,
  treeshake: { moduleSideEffects: false },
};
