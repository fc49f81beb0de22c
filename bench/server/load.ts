import type { Subject } from '../launch.ts';

export interface Call {
  method: 'GET' | 'POST';
  path: string;
  headers: Record<string, string>;
  body?: string;
}

/** What one request took, by the clock and of the server's CPU. */
export interface Cost {
  ms: number;
  cpuMs: number;
}

/** A GET, or with a body a POST. */
export function call(path: string, token: string, body?: object, more: Record<string, string> = {}): Call {
  const headers = { authorization: `Bearer ${token}`, ...more };
  if (!body) return { method: 'GET', path, headers };
  return {
    method: 'POST',
    path,
    headers: { ...headers, 'content-type': 'application/json' },
    body: JSON.stringify(body),
  };
}

/** The body of the answer. A refusal is quick, so it throws and is never counted. */
export async function send({ pool }: Subject, request: Call): Promise<string> {
  const { statusCode, body } = await pool.request(request);
  const text = await body.text();
  if (statusCode >= 300) throw new Error(`${request.method} ${request.path} answered ${statusCode}: ${text}`);
  return text;
}

/** Passes on the pieces of an answer that may be too long to keep. One that is refused or cut short throws. */
export async function receive({ pool }: Subject, request: Call, take: (chunk: Buffer) => void): Promise<void> {
  const { statusCode, body } = await pool.request(request);
  if (statusCode >= 300) throw new Error(`${request.path} answered ${statusCode}: ${await body.text()}`);
  for await (const chunk of body) take(chunk);
}

/** Keeps each connection busy with a request, until `more` says no. */
export async function load(
  subject: Subject,
  request: Call,
  connections: number,
  more: (sent: number, elapsedMs: number) => boolean,
): Promise<Cost> {
  const before = await subject.usage();
  const start = performance.now();
  let sent = 0;
  const keepBusy = async () => {
    while (more(sent, performance.now() - start)) {
      sent++;
      await send(subject, request);
    }
  };
  await Promise.all(Array.from({ length: connections }, keepBusy));
  const ms = (performance.now() - start) / sent;
  return { ms, cpuMs: ((await subject.usage()).cpuMs - before.cpuMs) / sent };
}
