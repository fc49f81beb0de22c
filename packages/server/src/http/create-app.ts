import { type AnyApi, createEndpoint, type Endpoint, noRoute, type Services } from '@turnwise/domain';
import express, { type ErrorRequestHandler, type Express, type RequestHandler } from 'express';
import { createMetrics } from '../observability/metrics.ts';
import { observeRequest, REQUEST_ID } from '../observability/observe-request.ts';
import { probes } from '../observability/probes.ts';
import { type ServerLog, withRequestId } from '../observability/server-log.ts';
import { referenceRoutes } from '../reference/reference-routes.ts';
import { limitStreams } from './limit-streams.ts';
import { openToken } from './open-token.ts';
import { ownRoutes } from './own-routes.ts';
import { sendResponse } from './send-response.ts';
import { serveRoutes } from './serve-routes.ts';
import type { Traffic } from './traffic.ts';

export interface Mount {
  api: AnyApi;
  /** Such as `/soat`, or empty for the root. */
  prefix: string;
}

export interface AppOptions {
  cors: RequestHandler;
  log: ServerLog;
  traffic: Traffic;
  maxStreams: number;
  isWritable: () => Promise<boolean>;
}

export function createApp(mounts: Mount[], services: Services, options: AppOptions): Express {
  const { cors, log, traffic } = options;
  const metrics = createMetrics(traffic);
  const app = express().disable('x-powered-by').disable('etag');
  const observers = { log, metrics, traffic };
  app.use((request, response, next) => {
    observeRequest(observers, request, response);
    if (traffic.draining) response.setHeader('connection', 'close');
    cors(request, response, next);
  });
  app.use(ownRoutes({ ...probes(options.isWritable, traffic, metrics), ...referenceRoutes(mounts) }));
  for (const { api, prefix } of mounts) app.use(prefix || '/', serveApi(api, services, options));
  app.use((_request, response) => {
    const prefixes = mounts.map(({ prefix }) => prefix).join(', ');
    response.status(404).json({ error: `No API is served at this path. Start it with one of: ${prefixes}.` });
  });
  const onError: ErrorRequestHandler = (error, request, response, _next) => {
    withRequestId(log, request.get(REQUEST_ID)).error({ err: error }, 'A response could not be sent.');
    if (response.headersSent) response.destroy();
    else response.status(500).json({ error: 'The server failed unexpectedly. Its log has the cause.' });
  };
  return app.use(onError);
}

function serveApi(api: AnyApi, services: Services, { log, traffic, maxStreams }: AppOptions): RequestHandler {
  const endpoint = createEndpoint(api, limitStreams(api, traffic, maxStreams), { ...services, openToken });

  async function counted<T>(work: Promise<T>): Promise<T> {
    traffic.handlers++;
    try {
      return await work;
    } finally {
      traffic.handlers--;
    }
  }

  const begin: Endpoint['begin'] = (request) => {
    request.log = withRequestId(log, request.header(REQUEST_ID));
    const { authenticate, answer, fail } = endpoint.begin(request);
    return { authenticate: () => counted(authenticate()), answer: (input) => counted(answer(input)), fail };
  };
  const router = serveRoutes(api, { begin, refuse: endpoint.refuse });
  return (request, response, next) => {
    response.locals.api = api.name;
    router(request, response, (error?: unknown) => {
      if (error) next(error);
      else sendResponse(response, endpoint.refuse(noRoute([]))).catch(next);
    });
  };
}
