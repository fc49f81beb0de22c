import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { serveChat } from '../serve.ts';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find(existsSync);

test('in Chromium, a reply grows, an error is shown, a retry succeeds, and a reload keeps it all', {
  timeout: 180_000,
}, async ({ skip }) => {
  skip(!executablePath, 'There is no chromium on PATH.');
  const site = await serveChat();
  onTestFinished(site.close);
  const browser = await chromium.launch({ executablePath });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();
  const pageErrors: Error[] = [];
  page.on('pageerror', (error) => pageErrors.push(error));
  await page.goto(site.url, { timeout: 90_000 });

  const input = page.getByRole('textbox', { name: 'Message' });
  const bubbles = () => expect.poll(() => page.locator('[role=log] p').allTextContents(), { timeout: 30_000 });
  const say = async (message: string) => {
    await input.fill(message);
    await page.getByRole('button', { name: 'Send' }).click();
  };
  await input.waitFor();
  expect(await page.evaluate('navigator.serviceWorker.controller.scriptURL')).toContain('mockServiceWorker.js');

  await page.evaluate(`mock.replyOnce('We open at nine.'); globalThis.stream = mock.holdStream('sendMessage')`);
  await say('When?');
  for (const text of ['We', 'We open', 'We open at']) {
    await page.evaluate('stream.next()');
    await bubbles().toEqual(['When?', text]);
  }
  await page.evaluate('stream.finish()');
  const earlier = ['When?', 'We open at nine.', 'My order?'];

  await page.getByRole('button', { name: 'break off' }).click();
  await page.getByRole('button', { name: 'go offline' }).click();
  await say('My order?');
  await page.getByText('The reply broke off.').waitFor();
  await bubbles().toEqual([...earlier, expect.stringMatching(/^Your parcel.{0,25}$/)]);

  await page.getByRole('button', { name: 'Try again' }).click();
  await page.getByText('We could not be reached.').waitFor();
  await page.getByRole('button', { name: 'Try again' }).click();
  await bubbles().toEqual([...earlier, expect.stringMatching(/^Your parcel .* on Thursday\.$/)]);
  expect(await page.getByRole('alert').count()).toBe(0);

  await page.reload();
  await bubbles().toEqual([...earlier, expect.stringMatching(/^Your parcel .* on Thursday\.$/)]);
  expect(pageErrors).toEqual([]);
});
