import root from '../../../../vitest.config.js';

// Its tests are meant to fail, so they run in a process of their own.
export default { ...root, test: { dir: import.meta.dirname, include: ['soat.ts'] } };
