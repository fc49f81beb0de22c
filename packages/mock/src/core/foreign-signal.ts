let hasWarned = false;

/**
 * Where jsdom's AbortSignal stands beside Node's fetch, a request with a signal fails before any handler sees it, with
 * an error that names no cause. The mock cannot mend that, so it explains it, once.
 */
export function warnOfForeignSignal(): void {
  if (hasWarned || typeof Request === 'undefined') return;
  try {
    new Request('http://localhost/', { signal: new AbortController().signal });
  } catch {
    hasWarned = true;
    console.warn(
      "[turnwise] The global AbortController is jsdom's and fetch is Node's, so fetch(url, { signal }) throws. " +
        "With MSW 2, calls through @turnwise/sdk still work. For the rest, keep Node's AbortController and AbortSignal as the " +
        'globals: use vitest 4 or later, or jest-fixed-jsdom.',
    );
  }
}
