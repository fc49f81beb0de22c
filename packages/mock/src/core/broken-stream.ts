const reasons = new WeakSet<object>();
let isListening = false;

/**
 * Marks the error with which the mock breaks a stream on purpose. In a browser, MSW reads a copy of each response for
 * the console and does not catch its failure, which would show as an unhandled rejection of the page. The app's own
 * copy comes through the service worker and fails with another error, so none of the app's is hidden.
 */
export function onPurpose(reason: unknown): unknown {
  if (!globalThis.navigator?.serviceWorker || typeof reason !== 'object' || reason === null) return reason;
  reasons.add(reason);
  if (!isListening) {
    isListening = true;
    globalThis.addEventListener('unhandledrejection', (event) => {
      if (!reasons.has(event.reason)) return;
      event.preventDefault();
      event.stopImmediatePropagation();
    });
  }
  return reason;
}
