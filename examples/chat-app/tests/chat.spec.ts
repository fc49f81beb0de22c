import { expect } from '@playwright/test';
import { test } from './fixtures.ts';

const LOOK_UP = { text: 'Let me look.', toolCalls: [{ name: 'find_order', result: 'shipped' }] };

test('a reply is shown as it arrives', async ({ app, chat, vendor }) => {
  let goOn = () => {};
  const waitFor = new Promise<void>((resolve) => {
    goOn = resolve;
  });
  app.agent.replyOnce([LOOK_UP, { waitFor, text: 'It has shipped.' }]);
  await chat.say('Where is my order?');
  await expect(chat.button('Stop')).toBeVisible();
  // SOAT cannot stream a conversation's reply, so there is no half of one to see.
  if (vendor !== 'soat') {
    await expect(chat.bubbles).toHaveText(['Where is my order?', 'Let me look.']);
    await expect(chat.log).toContainText('Used find_order');
  }
  await expect(chat.log).not.toContainText('shipped');

  goOn();
  await expect(chat.log).toContainText(/Let me look\..*It has shipped\./s);
  await chat.settled();
});

test('stop ends the turn at the vendor, and the chat goes on', async ({ app, chat, page }) => {
  const isThinking = new Promise<void>((resolve) =>
    app.agent.replyOnce(() => {
      resolve();
      return { delayMs: Number.POSITIVE_INFINITY, text: 'Too late.' };
    }),
  );
  await chat.say('Think hard.');
  await isThinking;
  await chat.button('Stop').click();
  await chat.settled();

  // Each vendor takes one turn at a time, so this is answered only if the endless one was stopped.
  app.agent.replyOnce('At nine.');
  await chat.say('When do you open?');
  await expect(chat.bubbles).toHaveText(['Think hard.', 'When do you open?', 'At nine.']);
  await expect(page.getByRole('alert')).toHaveCount(0);
});

test('an error is shown, and a retry replaces the failed reply', async ({ app, chat, page }) => {
  app.agent.replyOnce({ text: 'We op', error: 'The model is overloaded.' });
  app.agent.replyOnce('We open at nine.');
  await chat.say('When do you open?');
  await expect(page.getByRole('alert')).toBeVisible();

  await chat.button('Try again').click();
  await expect(chat.bubbles).toHaveText(['When do you open?', 'We open at nine.']);
  await expect(page.getByRole('alert')).toHaveCount(0);
  await chat.settled();
  await page.reload();
  await expect(chat.bubbles).toHaveText(['When do you open?', 'We open at nine.']);
});

test('a reload keeps the conversation, and the token never reaches the page', async ({ app, chat, page }) => {
  app.agent.reply(({ messages }) => `That makes ${messages.filter(({ role }) => role === 'user').length}.`);
  await chat.say('<b>Zoë</b> 👋');
  await expect(chat.bubbles).toHaveText(['<b>Zoë</b> 👋', 'That makes 1.']);
  await chat.settled();

  const transcript = page.waitForResponse(/api\/chat/);
  await page.reload();
  await expect(chat.bubbles).toHaveText(['<b>Zoë</b> 👋', 'That makes 1.']);
  await chat.say('Again');
  await expect(chat.bubbles).toHaveText(['<b>Zoë</b> 👋', 'That makes 1.', 'Again', 'That makes 2.']);

  const script = await page.request.get(`${app.url}/main.js`);
  expect((await script.text()) + (await (await transcript).text())).not.toContain(app.agent.credentials.token);
});
