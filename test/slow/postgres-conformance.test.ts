import { once } from 'node:events';
import { createServer, request } from 'node:http';
import { pipeline } from 'node:stream';
import { check } from '@turnwise/conformance';
import { expect, onTestFinished, test } from 'vitest';
import { freshDb } from '../durability/support/databases.ts';
import { serverProcesses } from '../durability/support/server-process.ts';

/** A load balancer that sends each request to the next port. */
async function alternate(ports: string[]) {
  const served = ports.map(() => 0);
  let turn = 0;
  const balancer = createServer({ keepAliveTimeout: 60_000 }, (incoming, outgoing) => {
    const index = turn++ % ports.length;
    served[index]!++;
    const { method, url: path, headers } = incoming;
    const upstream = request({ host: '127.0.0.1', port: ports[index], method, path, headers }, (answer) => {
      outgoing.writeHead(answer.statusCode!, answer.headers).flushHeaders();
      pipeline(answer, outgoing, () => {});
    });
    incoming.pipe(upstream).on('error', () => outgoing.destroy());
    outgoing.on('close', () => outgoing.writableFinished || upstream.destroy());
  });
  await once(balancer.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void balancer.close().closeAllConnections());
  return { served, url: `http://127.0.0.1:${(balancer.address() as any).port}` };
}

test.for(['elva', 'soat', 'velents', 'domus'] as const)(
  'two processes on one PostgreSQL pass the suite for %s',
  { timeout: 600_000 },
  async (api, context) => {
    const db = await freshDb('PostgreSQL', context);
    // Slower than the embedded run's time, since a turn here takes many trips to the database.
    const start = await serverProcesses({ db, apis: [api], listeners: true, timeScale: 12 });
    const configs = (await Promise.all([start(), start()])).map(({ config }) => config);
    const { url, served } = await alternate(configs.map(({ apis }) => new URL(apis[api].url).port));

    const report = await check({ config: configs[0], url: `${url}/${api}`, seed: 1 });
    expect(report.findings.map(({ rule, message }) => `${rule}: ${message}`)).toEqual([]);
    expect(report).toMatchObject({ verdict: 'passed', apis: { [api]: { rules: { failed: 0, skipped: 0 } } } });
    expect(Math.min(...served)).toBeGreaterThan(50);
  },
);
