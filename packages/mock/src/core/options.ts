import { requireDuration, requireKeys } from './arguments.ts';
import { resolveBaseUrl } from './base-url.ts';

/** The options of `createMock`, and of each API's own factory. */
export interface MockOptions {
  /** The URL that your app calls. In a browser it may be relative. */
  baseUrl: string | URL;
  /** Makes ids repeat, from the start and after each `reset()`. Without it they are random. */
  seed?: number;
  /** Gives the time that the mock stores and shows. The default is `Date.now`, which follows fake timers. */
  clock?: () => number | Date;
  /** The pause between a stream's events. The default is 20 in a browser, and elsewhere 0, which needs no timer. */
  eventDelayMs?: number;
  /** Shortens turn limits and rate-limit windows by this factor. The default is 1. */
  timeScale?: number;
}

export interface Settings {
  baseUrl: string;
  seed: number | undefined;
  now(): number;
  eventDelayMs: number;
  timeScale: number;
}

const KEYS = ['baseUrl', 'seed', 'clock', 'eventDelayMs', 'timeScale'];
// A service worker would hand events that have no pause between them to the page as one chunk.
const BROWSER_EVENT_DELAY_MS = 20;

/** Fills in the defaults, and refuses what cannot work. */
export function settingsFrom(options: MockOptions): Settings {
  requireKeys("The mock's options argument", options, KEYS);
  const isBrowser = globalThis.navigator?.serviceWorker !== undefined;
  const { seed, clock, timeScale = 1, eventDelayMs = isBrowser ? BROWSER_EVENT_DELAY_MS : 0 } = options;
  if (seed !== undefined && !Number.isInteger(seed))
    throw new TypeError(`seed cannot be ${seed}. Give a whole number.`);
  if (clock !== undefined && typeof clock !== 'function') {
    throw new TypeError('clock is not a function. Give one such as () => new Date("2030-01-01").');
  }
  if (!Number.isFinite(timeScale) || timeScale < 1) {
    throw new TypeError(`timeScale cannot be ${timeScale}. Give a number from 1 up: 60 makes a minute last a second.`);
  }
  requireDuration('eventDelayMs', eventDelayMs);
  const now = clock ? () => millisecondsOf(clock()) : () => Date.now();
  return { baseUrl: resolveBaseUrl(options.baseUrl), seed, now, eventDelayMs, timeScale };
}

function millisecondsOf(time: number | Date): number {
  const ms = Math.floor(Number(time));
  if (!Number.isFinite(ms))
    throw new TypeError(`The mock's clock gave ${time}. Return a Date or milliseconds from it.`);
  return ms;
}
