import type { RequestHandler } from 'express';
import type { Traffic } from '../http/traffic.ts';
import type { Metrics } from './metrics.ts';

/** The routes for a supervisor, a load balancer and Prometheus, by path. */
export function probes(
  isWritable: () => Promise<boolean>,
  traffic: Traffic,
  metrics: Metrics,
): Record<string, RequestHandler> {
  async function readiness(): Promise<string> {
    if (traffic.draining) return 'draining';
    return (await isWritable()) ? 'ready' : 'database-unavailable';
  }
  return {
    '/healthz': (_request, response) => void response.json({ status: 'ok' }),
    '/readyz': async (_request, response) => {
      const status = await readiness();
      response.status(status === 'ready' ? 200 : 503).json({ status });
    },
    '/metrics': async (_request, response) => {
      const { contentType, text } = await metrics.render();
      response.setHeader('content-type', contentType).end(text);
    },
  };
}
