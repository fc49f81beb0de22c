import { describeConformance } from '@turnwise/conformance/vitest';
import { describe } from 'vitest';

describeConformance('soat', async () => JSON.parse(process.env.OPTIONS!));

describe('cut short', () => {
  describeConformance('soat', async () => {
    const options = JSON.parse(process.env.OPTIONS!);
    return { ...options, config: { ...options.config, limits: { requests: 25 } } };
  });
});
