import { expect, onTestFinished, test, vi } from 'vitest';
import { simulatedContact } from '../../src/apis/velents/outbound/simulated-contact.ts';
import { systemClock } from '../../src/index.ts';
import { callWith, channelContract } from './channel-contract.ts';

channelContract(() => simulatedContact({ clock: systemClock, timeScale: 1 }));

test("a script's delay follows the time scale", async () => {
  vi.useFakeTimers();
  onTestFinished(() => void vi.useRealTimers());
  const script = { greeting: 'Hi', exchanges: [{ customer: 'a', agent: 'b', delayMs: 6000 }] };
  const answered = vi.fn();
  simulatedContact({ clock: systemClock, timeScale: 60 }).next(callWith({ script })).then(answered);
  await vi.advanceTimersByTimeAsync(99);
  expect(answered).not.toHaveBeenCalled();
  await vi.advanceTimersByTimeAsync(1);
  expect(answered).toHaveBeenCalledWith({ customer: 'a', agent: 'b' });
});
