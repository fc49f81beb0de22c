export default { entry: 'src/main.ts', platform: 'node', dts: false };
