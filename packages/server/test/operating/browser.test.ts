import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { chromium } from 'playwright-core';
import { expect, onTestFinished, test } from 'vitest';
import { localServer } from '../support/local-server.ts';
import { deployment } from './deployment.ts';

const executablePath = (process.env.PATH ?? '')
  .split(delimiter)
  .flatMap((folder) => ['chromium', 'chromium-browser', 'google-chrome'].map((name) => join(folder, name)))
  .find(existsSync);

test('in Chromium, a page on localhost calls the APIs, and the reference works offline', async ({ skip }) => {
  if (!executablePath) skip('Chromium is not on PATH.');
  const { server, tenant } = await deployment();
  const frontend = await localServer((response) => response.setHeader('content-type', 'text/html').end('<p>App'));
  const browser = await chromium.launch({ executablePath });
  onTestFinished(() => browser.close());
  const page = await browser.newPage();

  await page.goto(`http://localhost:${frontend.port}`);
  const seen = await page.evaluate(
    async ({ url, domus, velents }) => {
      const identity = { 'X-User-ID': domus.userId, 'X-Family-ID': domus.familyId, 'X-Timezone': 'UTC' };
      const list = await fetch(`${url}/domus/api/v1/chat/conversation/list`, {
        headers: { authorization: `Bearer ${domus.token}`, ...identity },
        credentials: 'include',
      });
      const tickets = await fetch(`${url}/velents/Company/Support/Tickets`, {
        headers: { authorization: `Bearer ${velents.supportToken}` },
      });
      const refused = await fetch(`${url}/soat/api/v1/conversations/a`, { method: 'DELETE' });
      return [(await list.json()).code, tickets.headers.get('x-ratelimit-remaining'), refused.status];
    },
    { url: server.url, domus: tenant('domus'), velents: tenant('velents') },
  );
  expect(seen).toEqual([0, '39', 401]);

  const problems: string[] = [];
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()));
  page.on('request', (request) => request.url().startsWith(server.url) || problems.push(request.url()));
  await page.goto(server.url);
  await page.getByRole('link', { name: 'soat', exact: true }).click();
  await page.getByRole('button', { name: 'Authorize' }).first().click();
  await page.locator('.auth-container input').fill(tenant('soat').token);
  await page.locator('.auth-container button[type=submit]').click();
  await page.locator('.close-modal').click();
  expect(await page.locator('.opblock').count()).toBe(20);
  await page.getByText('listChats', { exact: true }).click();
  await page.getByRole('button', { name: 'Try it out' }).click();
  await page.getByRole('button', { name: 'Execute' }).click();
  expect(await page.locator('.live-responses-table .response .response-col_status').textContent()).toBe('200');
  expect(problems.filter((problem) => !problem.startsWith('data:'))).toEqual([]);
}, 180_000);
