import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { run } from '../examples/project.js';

test('the chat app passes on three vendors, with vary off and on three seeds', async () => {
  const folder = fileURLToPath(new URL('../examples', import.meta.url));
  const { output } = await run(folder, 'node index.js chat-app --all-seeds');
  expect(output).toMatch(/^✓ 48 chat-app.*\n(.*\n)*49 passed, 0 failed\n$/m);
});
