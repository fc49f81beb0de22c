import { mediaKind } from '@turnwise/openapi';
import { createParser } from 'eventsource-parser';
import { parseJson } from '../contract/json.ts';
import { type Failure, failureOf } from './failure.ts';
import type { Transport, WireRequest } from './transport.ts';

export type { Failure };

/** One `data:` line of a stream. */
export interface StreamEvent {
  data: string;
  /** The parsed data, or `undefined` if it is not JSON. */
  json: unknown;
  /** When it arrived, by `performance.now()`. */
  at: number;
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
  /**
   * Set if `data:` lines that are no single value had no blank line between them. It is the first such event as a
   * standard parser delivers it. `events` has the lines apart, so that the one fault does not echo through the rules.
   */
  joinedEvents?: string;
  /** The rest of the body was left unread on purpose. */
  partial?: boolean;
  failure?: Failure;
}

export interface Bounds {
  timeoutMs: number;
  /** The most bytes of the body, once it is decoded. */
  bytes: number;
  signal: AbortSignal;
  /** Sees each event as it arrives. Returning `'leave'` closes the connection. */
  onEvent?: (event: StreamEvent) => unknown;
  /** Leaves a stream after so many events or so long, and a download at `bytes`. Neither is then a failure. */
  sample?: { events: number; ms: number };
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
  const leave = (): void => {
    received.partial = true;
    cut();
  };
  let sampling: NodeJS.Timeout | undefined;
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
    const { sample } = bounds;
    const kind = mediaKind(mediaType);
    if (sample && (kind === 'events' || kind === 'lines'))
      sampling = setTimeout(leave, Math.min(sample.ms, bounds.timeoutMs / 2));
    const decoder = new TextDecoder();
    let bytes = 0;
    for await (const chunk of chunks) {
      if (controller.signal.aborted) return;
      bytes += chunk.length;
      if (bytes > bounds.bytes && sample && kind !== 'json') return leave();
      if (bytes > bounds.bytes) return cut({ kind: 'endless', message: `the answer passed ${bounds.bytes} bytes` });
      const text = decoder.decode(chunk, { stream: true });
      received.text += text;
      feed?.(text);
      if (sample && (received.events?.length ?? 0) >= sample.events) return leave();
    }
    // The vendors promise `data:` lines, so a last one counts even without the blank line after it.
    feed?.('\n\n');
  }

  read().then(
    () => finish(),
    (error: unknown) => cut(failureOf(error, received.status !== 0)),
  );
  const failure = await finished;
  clearTimeout(timer);
  clearTimeout(sampling);
  bounds.signal.removeEventListener('abort', stop);
  return failure ? { ...received, failure } : received;
}

function eventReader(received: Received, { onEvent }: Bounds, leave: () => void): (text: string) => void {
  const events: StreamEvent[] = [];
  received.events = events;
  const parser = createParser({
    onEvent({ data: whole }) {
      const parts = whole.includes('\n') && parseJson(whole) === undefined ? whole.split('\n') : [whole];
      const lines = parts.filter((line) => line.trim() !== '');
      if (lines.length > 1) received.joinedEvents ??= whole;
      for (const data of lines) {
        const event = { data: data.trim(), json: parseJson(data), at: performance.now() };
        events.push(event);
        if (onEvent?.(event) === 'leave') leave();
      }
    },
  });
  return (text) => parser.feed(text);
}
