import { createDomus } from '@turnwise/sdk/domus';
import { createElva } from '@turnwise/sdk/elva';
import { createSoat } from '@turnwise/sdk/soat';
import { createVelents } from '@turnwise/sdk/velents';
import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { json, serve, token } from './local-server.ts';

const baseUrl = 'http://127.0.0.1';

beforeEach(() => void vi.spyOn(console, 'warn').mockImplementation(() => {}));
afterEach(() => {
  vi.restoreAllMocks();
  vi.unstubAllGlobals();
});

test.each(['document', 'importScripts'])('where %s is a global, each client with a secret key warns once', (name) => {
  vi.stubGlobal(name, {});
  createElva({ baseUrl, token });
  createSoat({ baseUrl, token });
  createVelents({ baseUrl, agentToken: token, supportToken: token });
  const warnings = vi.mocked(console.warn).mock.calls.flat();
  expect(warnings).toEqual(Array(3).fill(expect.stringContaining('is a secret key')));
  expect(warnings.join()).not.toContain(token);
});

test('a key that a function gives warns when it is first used', async () => {
  const { baseUrl } = await serve(json([]));
  vi.stubGlobal('document', {});
  const soat = createSoat({ baseUrl, token: () => token });
  await soat.listChats();
  await soat.listChats();
  expect(console.warn).toHaveBeenCalledTimes(1);
});

test("a server, a user's own token and dangerouslyAllowBrowser give no warning", () => {
  createElva({ baseUrl, token });
  vi.stubGlobal('document', {});
  createSoat({ baseUrl, token: 'eyJhbGciOiJIUzI1NiJ9.e30.c2ln' });
  createDomus({ baseUrl, token, userId: 'u', familyId: 'f' });
  createElva({ baseUrl, token, dangerouslyAllowBrowser: true });
  expect(console.warn).not.toHaveBeenCalled();
});
