import { describeConformance } from '@turnwise/conformance/vitest';

describeConformance('soat', async () => JSON.parse(process.env.OPTIONS!));
