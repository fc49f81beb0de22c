import { once } from 'node:events';
import type { Server } from 'node:http';
import { type AddressInfo, isIPv6 } from 'node:net';
import { UserError } from '@turnwise/files';

// With Node's default of 511, a burst of new connections waits seconds for its turn.
const BACKLOG = 4096;
const REMEDIES: Record<string, string> = {
  EADDRINUSE: 'the port is in use. Stop what holds it, or pass another --port (0 picks a free one).',
  EACCES: 'the port needs privileges. Pass a --port above 1023.',
  EADDRNOTAVAIL: 'this machine has no such address. Pass another --host.',
  ENOTFOUND: 'the host name is unknown. Pass another --host.',
  EAI_AGAIN: 'the host name is unknown. Pass another --host.',
};

/** Starts listening, and resolves to a URL at which this machine reaches the server. */
export async function listen(server: Server, host: string, port: number): Promise<string> {
  try {
    await once(server.listen({ port, host, backlog: BACKLOG }), 'listening');
  } catch (cause) {
    const remedy = REMEDIES[(cause as NodeJS.ErrnoException).code ?? ''];
    throw remedy ? new UserError(`Cannot listen on ${host}, port ${port}: ${remedy}`, { cause }) : cause;
  }
  const reachable = host === '0.0.0.0' || host === '::' ? '127.0.0.1' : host;
  return `http://${isIPv6(reachable) ? `[${reachable}]` : reachable}:${(server.address() as AddressInfo).port}`;
}
