import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { type ApiName, type CheckOptions, check, type Report } from '@turnwise/conformance';
import { onTestFinished } from 'vitest';
import { deploy } from '../../bench/faults/deploy.ts';
import type { Layer } from '../../bench/faults/fault.ts';

export const apis: ApiName[] = ['elva', 'soat', 'velents', 'domus'];

/** A few scenarios of SOAT's, for tests that are about the engine and not about the rules. */
export const tagsOnly = { rules: ['soat/tags'], runs: 0 };

/** A reference server behind a layer, for one test. `run` checks it, with changes to the config's top level. */
export async function deployment(api: ApiName, layer?: Layer) {
  const { config, directUrl, close } = await deploy(api, [{ id: 'test', does: '', layers: () => ({ api: layer }) }]);
  onTestFinished(close);
  return {
    target: config.apis[api] as any,
    directUrl,
    run: (options: Partial<CheckOptions> = {}, settings: object = {}): Promise<Report> =>
      check({ seed: 1, ...options, config: { ...config, ...settings } }),
  };
}

/** Serves on loopback for one test, and gives the origin. */
export async function serve(handler: RequestListener | Server, scheme = 'http'): Promise<string> {
  const server = typeof handler === 'function' ? createServer(handler) : handler;
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close().closeAllConnections());
  return `${scheme}://127.0.0.1:${(server.address() as AddressInfo).port}`;
}

export const idsOf = ({ findings }: Report): string[] => findings.map(({ id }) => id);
