import { test as base, expect, type Locator } from '@playwright/test';
import type { Vendor } from '../server/client.ts';
import { startMockedApp } from '../server/mocked-app.ts';

/** Each project of playwright.config.ts sets these. */
export interface Options {
  vendor: Vendor;
  /** Without one, the mock does not vary. */
  seed: number | undefined;
}

type App = Awaited<ReturnType<typeof startMockedApp>>;

interface Chat {
  log: Locator;
  bubbles: Locator;
  button(name: string): Locator;
  say(text: string): Promise<void>;
  /** Waits until no reply is under way. */
  settled(): Promise<void>;
}

export const test = base.extend<Options & { app: App; chat: Chat }>({
  vendor: ['elva', { option: true }],
  seed: [undefined, { option: true }],

  // A mock and an app for each test, so that tests can run side by side.
  async app({ vendor, seed }, use) {
    const app = await startMockedApp(vendor, { vary: seed !== undefined, seed });
    if ('setStreamPause' in app.agent) await app.agent.setStreamPause(0);
    await use(app);
    await app.close();
  },

  async chat({ app, page }, use) {
    const errors: Error[] = [];
    page.on('pageerror', (error) => errors.push(error));
    await page.goto(app.url);
    const log = page.getByRole('log');
    const button = (name: string) => page.getByRole('button', { name });
    await use({
      log,
      bubbles: log.getByRole('paragraph'),
      button,
      async say(text) {
        await page.getByRole('textbox', { name: 'Message' }).fill(text);
        await button('Send').click();
      },
      settled: () => expect(log).toHaveAttribute('aria-busy', 'false'),
    });
    expect(errors).toEqual([]);
  },
});
