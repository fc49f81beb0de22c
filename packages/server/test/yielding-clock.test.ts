import { expect, test, vi } from 'vitest';
import { yieldingClock } from '../src/yielding-clock.ts';

test('an action waits for the next turn of the event loop, and can be cancelled until then', async () => {
  const action = vi.fn();
  const cancel = yieldingClock.after(1, action);
  await new Promise((resolve) => setTimeout(resolve, 1));
  cancel();
  await new Promise<void>((resolve) => yieldingClock.after(1, resolve));
  expect(action).not.toHaveBeenCalled();
});
