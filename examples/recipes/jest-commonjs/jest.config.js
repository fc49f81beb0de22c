// Jest as most React projects have it: CommonJS, Babel and jsdom.
module.exports = {
  // Plain jsdom hides Node's fetch, streams and TextEncoder, which MSW and the mock need.
  testEnvironment: 'jest-fixed-jsdom',
  testEnvironmentOptions: { customExportConditions: ['node'] },
  // A project with Babel set up needs only the pattern, which takes in .mjs.
  transform: {
    '\\.m?js$': [
      'babel-jest',
      { plugins: ['@babel/plugin-transform-export-namespace-from', '@babel/plugin-transform-modules-commonjs'] },
    ],
  },
  // These come as ES modules only: the mock, its hashes, and some dependencies of MSW.
  transformIgnorePatterns: ['/node_modules/(?!.*(@turnwise/mock|@noble|@open-draft|rettime|until-async)/)'],
  testTimeout: 30_000,
};
