import { createMock, type MockOptions } from '@turnwise/mock';
import { listen } from '@turnwise/mock/node';
import { startApp } from './app.ts';
import type { Vendor } from './client.ts';

/** Starts the mock on a port, and the app on the mock. `agent` has the vendor's controls. */
export async function startMockedApp(vendor: Vendor, options: Omit<MockOptions, 'baseUrl'>, port?: number) {
  const mock = createMock({ baseUrl: 'https://api.example.test', ...options });
  const api = await listen(mock);
  const app = await startApp({ ...mock[vendor].credentials, vendor, baseUrl: `${api.url}/${vendor}` }, port);
  return {
    url: app.url,
    agent: mock[vendor],
    async close() {
      app.close();
      mock.reset();
      await api.close();
    },
  };
}
