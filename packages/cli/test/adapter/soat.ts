import { fileURLToPath } from 'node:url';
import { describeConformance } from '@turnwise/conformance/vitest';
import { describe } from 'vitest';

describeConformance('soat', async () => JSON.parse(process.env.OPTIONS!));

describe('by its document', () => {
  const { url, tenants } = JSON.parse(process.env.OPTIONS!).config.apis.soat;
  const spec = fileURLToPath(new URL('../../../../specs/generated/soat.contract.json', import.meta.url));
  describeConformance('chats', { spec, url, token: tenants[0].token, include: ['^GET /api/v1/chats$'], runs: 0 });
});

describe('cut short', () => {
  describeConformance('soat', async () => {
    const options = JSON.parse(process.env.OPTIONS!);
    return { ...options, config: { ...options.config, limits: { requests: 25 } } };
  });
});
