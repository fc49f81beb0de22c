// @vitest-environment jsdom
import { createMock } from '@turnwise/mock';
import { JSDOM } from 'jsdom';
import { expect, onTestFinished, test, vi } from 'vitest';
import { startChat, textMessage } from './setup.ts';

test('all four APIs answer under a relative baseUrl, to fetch with a signal and to XMLHttpRequest', async () => {
  const warn = vi.spyOn(console, 'warn');
  const { mock, velents, domus, fetchStream } = await startChat({ baseUrl: '/api' });
  expect(mock.config.apis.soat.url).toBe(`${location.origin}/api/soat`);
  expect(await (await fetchStream(new AbortController().signal)).text()).toContain('"type":"done"');
  expect((await domus.sendChatMessage(textMessage('Zoë'))).contents).toMatchObject([{ content: 'You said: Zoë' }]);
  await velents.dispatch({ body: { channel_id: 2, phone: '+12025550143', webhook: { link: 'https://a.test' } } });
  expect((await mock.velents.webhooks()).at(-1)!.body.event.type).toBe('onEnded');

  const request = new XMLHttpRequest();
  request.open('POST', '/api/soat/api/v1/conversations');
  request.setRequestHeader('authorization', `Bearer ${mock.soat.credentials.token}`);
  request.setRequestHeader('content-type', 'application/json');
  request.send('{"name":"Zoë"}');
  await new Promise((resolve) => request.addEventListener('loadend', resolve));
  expect([request.status, JSON.parse(request.responseText).name]).toEqual([201, 'Zoë']);
  expect(warn).not.toHaveBeenCalled();
});

// vitest keeps Node's AbortController. Other runners, and older versions, install jsdom's.
test("jsdom's own AbortSignal works, or one message gives the remedy", async () => {
  const { AbortController, AbortSignal } = new JSDOM().window;
  vi.stubGlobal('AbortController', AbortController).stubGlobal('AbortSignal', AbortSignal);
  onTestFinished(() => void vi.unstubAllGlobals());
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  const { stream, fetchStream } = await startChat();
  createMock({ baseUrl: '/other' });

  expect((await (await stream()).final()).text).toBe('You said: Hi');
  const works = await fetchStream(new AbortController().signal).then(
    ({ ok }) => ok,
    () => false,
  );
  expect(warn.mock.calls).toEqual(works ? [] : [[expect.stringContaining("keep Node's AbortController")]]);
});

// Node 20 takes any signal, so there the test above never sees the message.
test('where a request refuses the global signal, many mocks warn once', async () => {
  vi.resetModules();
  const { createElvaMock } = await import('@turnwise/mock/elva');
  vi.stubGlobal('Request', function refuse() {
    throw new TypeError('Expected signal to be an instance of AbortSignal.');
  });
  onTestFinished(() => void vi.unstubAllGlobals());
  const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
  for (const baseUrl of ['/one', '/two']) createElvaMock({ baseUrl });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/jsdom's .* use vitest 4 or later/)]]);
});
