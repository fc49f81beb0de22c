import { createServer, type Server } from 'node:https';
import { isIP } from 'node:net';
import { UserError } from '@turnwise/files';
import type { ListenersConfig } from '../config/schema.ts';

/** An HTTPS server with the configured certificate, or else a fresh self-signed one. */
export async function createTlsServer(config: ListenersConfig['tool'] = {}): Promise<{ server: Server; cert: string }> {
  const { cert, key } = config.cert === undefined && config.key === undefined ? await selfSign(config.host) : config;
  if (!cert || !key) throw new UserError('listeners.tool needs both cert and key, or neither.');
  try {
    return { server: createServer({ cert, key }), cert };
  } catch (cause) {
    throw new UserError('listeners.tool.cert and key must be a PEM certificate and its unencrypted key.', { cause });
  }
}

async function selfSign(host = '127.0.0.1'): Promise<{ cert: string; key: string }> {
  // Slow to load, and most runs do not need it.
  const { generate } = await import('selfsigned');
  const altNames = [...new Set([host, '127.0.0.1', 'localhost'])].map((name) =>
    isIP(name) ? { type: 7 as const, ip: name } : { type: 2 as const, value: name },
  );
  const pems = await generate([{ name: 'commonName', value: 'Turnwise tool listener' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    extensions: [{ name: 'subjectAltName', altNames }],
  });
  return { cert: pems.cert, key: pems.private };
}
