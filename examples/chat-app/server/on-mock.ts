// Starts the app on the mock. VENDOR picks the vendor, and VARY is a seed for the mock's variations.
import { vendorNamed } from './client.ts';
import { startMockedApp } from './mocked-app.ts';

const { VENDOR = 'elva', VARY, PORT = 3000 } = process.env;
const vendor = vendorNamed(VENDOR);
const variation = VARY ? { vary: true, seed: Number(VARY) } : {};
const { url, agent } = await startMockedApp(vendor, { eventDelayMs: 50, ...variation }, Number(PORT));

let failures = 0;
agent.reply(({ message }) => {
  // Every other try fails, so that "Try again" has something to show.
  if (/fail/i.test(message) && failures++ % 2 === 0) return { text: 'Let me see', error: 'The model is overloaded.' };
  if (/slow/i.test(message)) return { delayMs: 20_000, text: 'Thank you for waiting.' };
  if (!/order|parcel/i.test(message)) return 'For a long weekend I would take Middlemarch, and for a train ride Kim.';
  return [
    { text: 'Let me look that up.', toolCalls: [{ name: 'find_order', result: 'shipped' }] },
    { delayMs: 600, text: 'Your order was shipped this morning, and should reach you by Thursday.' },
  ];
});

console.log(`The chat is at ${url}, on a mock of ${vendor}. Try the words "order", "slow" and "fail".`);
