import { requireDuration, requireKeys } from './arguments.ts';
import { resolveBaseUrl } from './base-url.ts';
import type { MockStorage } from './state-storage.ts';
import type { WorldFile } from './world-file.ts';

/** The options of `createMock`, and of each API's own factory. */
export interface MockOptions {
  /** The URL that your app calls. In a browser it may be relative. */
  baseUrl: string | URL;
  /** Your own tenants, tokens, agents and ids: the server's world file, as an object. The default is a demo. */
  world?: WorldFile;
  /** Keeps the state over a page reload, in `sessionStorage`, `localStorage` or anything like them. */
  storage?: MockStorage;
  /** Takes other legal choices where the vendor is silent: those that `seed` picks, or those that you name. */
  vary?: boolean | readonly string[];
  /** Makes ids repeat, from the start and after each `reset()`. Without it they are random. It also steers `vary`. */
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
  world: WorldFile | undefined;
  storage: MockStorage | undefined;
  vary: boolean | readonly string[];
  seed: number | undefined;
  now(): number;
  eventDelayMs: number;
  timeScale: number;
}

const KEYS = ['baseUrl', 'world', 'storage', 'vary', 'seed', 'clock', 'eventDelayMs', 'timeScale'];
const STORAGE_METHODS = ['getItem', 'setItem', 'removeItem'] as const;
// A service worker would hand events that have no pause between them to the page as one chunk.
const BROWSER_EVENT_DELAY_MS = 20;

/** Fills in the defaults, and refuses what cannot work. */
export function settingsFrom(options: MockOptions): Settings {
  requireKeys("The mock's options argument", options, KEYS);
  const isBrowser = globalThis.navigator?.serviceWorker !== undefined;
  const { world, storage, vary = false, seed, clock, timeScale = 1 } = options;
  const { eventDelayMs = isBrowser ? BROWSER_EVENT_DELAY_MS : 0 } = options;
  if (storage !== undefined && STORAGE_METHODS.some((method) => typeof storage?.[method] !== 'function')) {
    throw new TypeError(`storage lacks one of ${STORAGE_METHODS.join(', ')}. Give sessionStorage or localStorage.`);
  }
  if (typeof vary !== 'boolean' && !(Array.isArray(vary) && vary.every((name) => typeof name === 'string'))) {
    throw new TypeError(`vary cannot be ${vary}. Give true, with a seed if you like, or a list of variations' names.`);
  }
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
  return { baseUrl: resolveBaseUrl(options.baseUrl), world, storage, vary, seed, now, eventDelayMs, timeScale };
}

function millisecondsOf(time: number | Date): number {
  const ms = Math.floor(Number(time));
  if (!Number.isFinite(ms))
    throw new TypeError(`The mock's clock gave ${time}. Return a Date or milliseconds from it.`);
  return ms;
}
