import { once } from 'node:events';
import { createServer, type IncomingMessage, request as send } from 'node:http';
import { unescape as decode } from 'node:querystring';
import { pipeline } from 'node:stream';
import { buffer } from 'node:stream/consumers';
import { createMatcher } from './operations.ts';

/** Stands for the requests that fit no template, such as those with an empty parameter. */
export const NO_OPERATION = '(no operation)';

const SAMPLES = 3;
const SAMPLE_LENGTH = 4000;

export interface Sample {
  method: string;
  url: string;
  contentType?: string;
  body: string;
  answer: string;
}

/** Each record is by operation. */
export interface Counts {
  requests: number;
  /** How many answers had each status. A request that the server dropped counts under 0. */
  statuses: Record<string, Record<number, number>>;
  /** The shortest requests that were answered 500. */
  crashes: Record<string, Sample[]>;
  /** How many requests were kept from the server, since the operation is excluded. */
  refused: Record<string, number>;
}

export interface ProxyOptions {
  port: number;
  upstream: string;
  basePath: string;
  /** All of the document's, the excluded ones too. */
  operations: string[];
  isExcluded(operation: string): boolean;
}

/** Passes requests on as they are, and counts what they reached. */
export async function startCountingProxy({ port, upstream, basePath, operations, isExcluded }: ProxyOptions) {
  const match = createMatcher(operations, basePath);
  const counts: Counts = { requests: 0, statuses: {}, crashes: {}, refused: {} };

  function count(operation: string, status: number): void {
    const statuses = counts.statuses[operation] ?? {};
    counts.statuses[operation] = { ...statuses, [status]: (statuses[status] ?? 0) + 1 };
  }

  function keep(operation: string, { method = '', url = '', headers }: IncomingMessage, body: Buffer): Sample {
    const text = body.toString('utf8', 0, SAMPLE_LENGTH);
    const sample = { method, url, contentType: headers['content-type'], body: text, answer: '' };
    const size = (one: Sample): number => one.url.length + one.body.length;
    const samples = [...(counts.crashes[operation] ?? []), sample];
    counts.crashes[operation] = samples.sort((a, b) => size(a) - size(b)).slice(0, SAMPLES);
    return sample;
  }

  // How long a URL or a header may be is for the server to say.
  const server = createServer({ maxHeaderSize: 2 ** 24 }, async (request, response) => {
    const { method = '', url = '' } = request;
    const known = match(method, url);
    const operation = known ?? NO_OPERATION;
    counts.requests++;
    // A server may route more loosely than its document says, so a request that fits no template is judged by its path.
    if (isExcluded(known ?? `${method} ${decode(url.split('?')[0] ?? '')}`)) {
      counts.refused[operation] = (counts.refused[operation] ?? 0) + 1;
      return void response.writeHead(403).end('The benchmark excludes this operation.');
    }
    const body = await buffer(request).catch(() => undefined);
    if (!body) return;

    // A connection each, since a server that closes one after a 500 would seem to drop the next request.
    const onward = send(upstream, { method, path: url, headers: request.headers, agent: false }, (answer) => {
      const { statusCode = 0 } = answer;
      count(operation, statusCode);
      if (statusCode === 500) {
        const sample = keep(operation, request, body);
        answer.on('data', (data) => (sample.answer = (sample.answer + data).slice(0, SAMPLE_LENGTH)));
      }
      const { connection, 'keep-alive': keepAlive, ...headers } = answer.headers;
      pipeline(answer, response.writeHead(statusCode, headers), () => {});
    });
    onward.on('error', () => {
      if (response.headersSent) return;
      count(operation, 0);
      response.destroy();
    });
    response.once('close', () => onward.destroy());
    onward.end(body);
  });
  server.keepAliveTimeout = 600_000;
  await once(server.listen(port, '127.0.0.1'), 'listening');
  return { counts, close: () => server.close().closeAllConnections() };
}

/** The operations that answered 2xx at least once. */
export const reachedIn = ({ statuses }: Counts): string[] =>
  Object.entries(statuses)
    .filter(([operation, seen]) => operation !== NO_OPERATION && Object.keys(seen).some((status) => status[0] === '2'))
    .map(([operation]) => operation);

/** The operations that answered 500 at least once. */
export const crashedIn = ({ crashes }: Counts): string[] =>
  Object.keys(crashes).filter((operation) => operation !== NO_OPERATION);
