import { createServer, type Server } from 'node:http';
import type { ListenersConfig } from '../config/schema.ts';
import { bind, type Endpoint, type ListenerName } from './endpoint.ts';
import { createModelListener, type ModelListener } from './model.ts';
import { createReceiver, type Receiver } from './receiver.ts';
import { createTlsServer } from './tls-server.ts';

/** The servers through which the suite sees what a target sends out. */
export interface Listeners {
  webhook?: Receiver;
  tool?: Receiver & { cert: string };
  model?: ModelListener;
  /** The base URLs of those that run: the only ones that may be handed to a target. */
  urls: string[];
  close(): Promise<void>;
}

/** Starts the listeners that `config` names. */
export async function startListeners(config: ListenersConfig = {}): Promise<Listeners> {
  const endpoints: Endpoint[] = [];
  const listeners: Listeners = {
    urls: [],
    async close() {
      await Promise.all(endpoints.map((endpoint) => endpoint.close()));
    },
  };
  const open = async (name: ListenerName, server: Server) => {
    const endpoint = await bind(name, server, config[name]);
    endpoints.push(endpoint);
    listeners.urls.push(endpoint.url);
    return endpoint;
  };

  try {
    if (config.webhook) listeners.webhook = createReceiver(await open('webhook', createServer()));
    if (config.tool) {
      const { server, cert } = await createTlsServer(config.tool);
      listeners.tool = { ...createReceiver(await open('tool', server)), cert };
    }
    if (config.model) listeners.model = createModelListener(await open('model', createServer()), config.model.models);
    return listeners;
  } catch (error) {
    await listeners.close();
    throw error;
  }
}
