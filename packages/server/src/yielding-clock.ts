import { type Clock, systemClock } from '@turnwise/domain';

/**
 * The system's clock, but sockets are served before each timer's action. Node runs due timers back to back, so
 * background work that rests on a short timer would otherwise keep requests out for seconds.
 */
export const yieldingClock: Clock = {
  now: systemClock.now,
  after(ms, action) {
    let immediate: NodeJS.Immediate | undefined;
    const cancel = systemClock.after(ms, () => {
      immediate = setImmediate(action);
    });
    return () => {
      cancel();
      clearImmediate(immediate);
    };
  },
};
