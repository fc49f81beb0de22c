export default { test: { include: ['{vitest,tanstack-query}/*.test.js'], testTimeout: 30_000 } };
