import { test as base } from '@playwright/test';
import { listen } from '@turnwise/mock/node';
import { createSoatMock } from '@turnwise/mock/soat';

export const test = base.extend({
  // The mock lives in the test's own process, so the test can steer it, and its state outlives the page.
  async mock({ page }, use) {
    const mock = createSoatMock({ baseUrl: 'https://soat.example.test' });
    const { url, close } = await listen(mock);
    // Hand the URL to your app in the way that it takes its settings.
    await page.addInitScript((API) => Object.assign(window, { API }), { url, token: mock.credentials.jwt });
    await use(mock);
    await close();
  },
});
