import { expect } from '@playwright/test';
import { test } from './fixtures.js';

// A file's origin is not the mock's, so the page's requests go through CORS as they would in production.
const PAGE = new URL('index.html', import.meta.url).href;

test('the list shows what the vendor has, after a reload too', async ({ mock, page }) => {
  await mock.addConversation({ name: 'Late parcel' });
  await page.goto(PAGE);
  await expect(page.getByRole('listitem')).toHaveText(['Late parcel']);

  await mock.addConversation({ name: 'Refund' });
  await page.reload();
  await expect(page.getByRole('status')).toHaveText('2 conversations');
});

test('a session that has ended is told', async ({ mock, page }) => {
  mock.fail('listConversations', 401);
  await page.goto(PAGE);
  await expect(page.getByRole('status')).toHaveText('Please sign in again');
});
