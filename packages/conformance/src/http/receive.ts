import { createParser } from 'eventsource-parser';
import { parseJson } from '../contract/json.ts';
import type { Transport, WireRequest } from './transport.ts';

/** One `data:` line of a stream. */
export interface StreamEvent {
  data: string;
  /** The parsed data, or `undefined` if it is not JSON. */
  json: unknown;
  /** When it arrived, by `performance.now()`. */
  at: number;
}

export interface Failure {
  kind: 'timeout' | 'endless' | 'connection';
  message: string;
}

/** An answer, as far as it came. */
export interface Received {
  /** 0 if no answer came. */
  status: number;
  headers: Record<string, string>;
  mediaType: string;
  text: string;
  /** Present if the answer was an event stream. */
  events?: StreamEvent[];
  failure?: Failure;
}

export interface Bounds {
  timeoutMs: number;
  bytes: number;
  signal: AbortSignal;
  /** Sees each event as it arrives. Returning `'leave'` closes the connection. */
  onEvent?: (event: StreamEvent) => unknown;
}

/** Sends a request and reads its answer within bounds. It never throws and never outlasts the timeout. */
export async function receive(transport: Transport, request: WireRequest, bounds: Bounds): Promise<Received> {
  const received: Received = { status: 0, headers: {}, mediaType: '', text: '' };
  const controller = new AbortController();
  let finish: (failure?: Failure) => void = () => {};
  const finished = new Promise<Failure | undefined>((resolve) => {
    finish = resolve;
  });
  const cut = (failure?: Failure): void => {
    finish(failure);
    controller.abort();
  };
  const stop = (): void => cut({ kind: 'connection', message: 'the run was stopped' });
  const timer = setTimeout(() => {
    const what = received.status === 0 ? 'no answer came' : 'the answer did not end';
    cut({ kind: 'timeout', message: `${what} within ${bounds.timeoutMs / 1000} s` });
  }, bounds.timeoutMs);
  bounds.signal.addEventListener('abort', stop);

  async function read(): Promise<void> {
    const { status, headers, chunks } = await transport.send(request, controller.signal);
    const mediaType = (headers['content-type'] ?? '').replace(/;.*/s, '').trim().toLowerCase();
    Object.assign(received, { status, headers, mediaType });
    const feed = mediaType === 'text/event-stream' ? eventReader(received, bounds, cut) : undefined;
    const decoder = new TextDecoder();
    let bytes = 0;
    for await (const chunk of chunks) {
      if (controller.signal.aborted) return;
      bytes += chunk.length;
      if (bytes > bounds.bytes) return cut({ kind: 'endless', message: `the answer passed ${bounds.bytes} bytes` });
      const text = decoder.decode(chunk, { stream: true });
      received.text += text;
      feed?.(text);
    }
    // The vendors promise `data:` lines, so a last one counts even without the blank line after it.
    feed?.('\n\n');
  }

  read().then(
    () => finish(),
    (error: unknown) => finish({ kind: 'connection', message: describeError(error) }),
  );
  const failure = await finished;
  clearTimeout(timer);
  bounds.signal.removeEventListener('abort', stop);
  return failure ? { ...received, failure } : received;
}

function eventReader(received: Received, { onEvent }: Bounds, leave: () => void): (text: string) => void {
  const events: StreamEvent[] = [];
  received.events = events;
  const parser = createParser({
    onEvent({ data: whole }) {
      // Lines with no blank line between them are events of their own, unless together they are one JSON value.
      const lines = whole.includes('\n') && parseJson(whole) === undefined ? whole.split('\n') : [whole];
      for (const data of lines.filter((line) => line.trim() !== '')) {
        const event = { data: data.trim(), json: parseJson(data), at: performance.now() };
        events.push(event);
        if (onEvent?.(event) === 'leave') leave();
      }
    },
  });
  return (text) => parser.feed(text);
}

function describeError(error: unknown): string {
  if (error instanceof AggregateError && error.errors.length > 0) return describeError(error.errors[0]);
  if (!(error instanceof Error)) return String(error);
  if (error.cause instanceof Error) return describeError(error.cause);
  const code = 'code' in error && typeof error.code === 'string' ? error.code : '';
  return error.message.includes(code) ? error.message : `${error.message} (${code})`;
}
