import { htmlPage } from './responses.ts';
import type { Surrounding } from './surrounding.ts';

const ALLOWANCE = 150;

/** The three forms of a date that HTTP has had, and a number of seconds. */
const retryAfterForms = {
  seconds: (until: Date): string => String(Math.ceil((until.getTime() - Date.now()) / 1000)),
  date: (until: Date): string => until.toUTCString(),
  rfc850(until: Date): string {
    const [, day, month, year, time] = until.toUTCString().split(' ');
    const weekday = until.toLocaleDateString('en-US', { weekday: 'long', timeZone: 'UTC' });
    return `${weekday}, ${day}-${month}-${year?.slice(2)} ${time} GMT`;
  },
  asctime(until: Date): string {
    const [weekday, , month, year, time] = until.toUTCString().split(/,? /);
    return `${weekday} ${month} ${String(until.getUTCDate()).padStart(2)} ${time} ${year}`;
  },
};

export const rateLimits: Surrounding[] = Object.entries(retryAfterForms).map(([form, format]) => ({
  id: `rate-limit-${form}`,
  does: `After every ${ALLOWANCE} requests, a gateway answers 429 for up to 2 s, with Retry-After in the ${form} form.`,
  lossless: false,
  hop(site) {
    let allowed = 0;
    let until = 0;
    return async (_, next) => {
      if (Date.now() < until) {
        site.acted();
        return htmlPage(429, { server: 'nginx', 'retry-after': format(new Date(until)) });
      }
      // A date has no finer unit than the second.
      if (++allowed % ALLOWANCE === 0) until = Math.ceil(Date.now() / 1000 + 1) * 1000;
      return next();
    };
  },
}));
