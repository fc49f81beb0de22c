import { defineConfig } from '@playwright/test';

export default defineConfig({
  timeout: 90_000,
  expect: { timeout: 20_000 },
  // Without CHROMIUM, this is the browser that "npx playwright install chromium" brings.
  use: { launchOptions: { executablePath: process.env.CHROMIUM } },
});
