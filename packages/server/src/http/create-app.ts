import type { RequestListener } from 'node:http';
import { type AnyApi, createEndpoint, type Endpoint, type Services } from '@turnwise/domain';
import express, { type ErrorRequestHandler, type RequestHandler } from 'express';
import { createMetrics } from '../observability/metrics.ts';
import { observeRequest, REQUEST_ID } from '../observability/observe-request.ts';
import { probes } from '../observability/probes.ts';
import { type ServerLog, withRequestId } from '../observability/server-log.ts';
import { referenceRoutes } from '../reference/reference-routes.ts';
import type { Cors } from './cors.ts';
import { limitStreams } from './limit-streams.ts';
import { ownRoutes } from './own-routes.ts';
import { serveEndpoint } from './serve-endpoint.ts';
import type { Traffic } from './traffic.ts';

export interface Mount {
  api: AnyApi;
  /** Such as `/soat`, or empty for the root. */
  prefix: string;
}

export interface AppOptions {
  cors: Cors;
  log: ServerLog;
  traffic: Traffic;
  maxStreams: number;
}

export function createApp(mounts: Mount[], services: Services, options: AppOptions): RequestListener {
  const { cors, log, traffic } = options;
  const metrics = createMetrics(traffic);
  const app = express().disable('x-powered-by').disable('etag');
  app.use(ownRoutes({ ...probes(services.store, traffic, metrics), ...referenceRoutes(mounts) }));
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
  app.use(onError);

  const observers = { log, metrics, traffic };
  return (request, response) => {
    observeRequest(observers, request, response);
    if (traffic.draining) response.setHeader('connection', 'close');
    if (!cors(request, response)) app(request, response);
  };
}

function serveApi(api: AnyApi, services: Services, { log, traffic, maxStreams }: AppOptions): RequestHandler {
  const endpoint = createEndpoint(api, limitStreams(api, traffic, maxStreams), services);
  const handle: Endpoint['handle'] = async (request) => {
    request.log = withRequestId(log, request.header(REQUEST_ID));
    traffic.handlers++;
    try {
      return await endpoint.handle(request);
    } finally {
      traffic.handlers--;
    }
  };
  const serve = serveEndpoint(api.routes, { ...endpoint, handle });
  return (request, response, next) => {
    response.locals.api = api.name;
    return serve(request, response, next);
  };
}
