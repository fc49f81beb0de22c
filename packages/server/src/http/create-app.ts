import { type AnyApi, createEndpoint, type Services } from '@turnwise/domain';
import express, { type ErrorRequestHandler, type Express } from 'express';
import { serveEndpoint } from './serve-endpoint.ts';

export interface Mount {
  api: AnyApi;
  /** Such as `/soat`, or empty for the root. */
  prefix: string;
}

export function createApp(mounts: Mount[], services: Services): Express {
  const app = express().disable('x-powered-by');
  for (const { api, prefix } of mounts) {
    app.use(prefix || '/', serveEndpoint(api.routes, createEndpoint(api, api, services)));
  }
  app.use((_request, response) => {
    const prefixes = mounts.map(({ prefix }) => prefix).join(', ');
    response.status(404).json({ error: `No API is served at this path. Start it with one of: ${prefixes}.` });
  });
  const onError: ErrorRequestHandler = (error, _request, response, _next) => {
    services.log.error({ err: error }, 'A response could not be sent.');
    if (response.headersSent) response.destroy();
    else response.status(500).json({ error: 'The server failed unexpectedly. Its log has the cause.' });
  };
  return app.use(onError);
}
