import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';
import type { ListenerUrls } from '@turnwise/domain';
import { UserError } from '@turnwise/files';

const HOST = '127.0.0.1';
// Below the ports that systems hand to outgoing connections, so none is taken by chance before the suite starts.
const PORTS = { from: 12_000, to: 32_000 };
const YEARS_VALID = 10;

interface Address {
  host: string;
  port: number;
}

/** Where the conformance suite will listen. */
export interface Listeners {
  webhook: Address;
  /** `cert` and `key` are PEM text. */
  tool: Address & { cert: string; key: string };
  model: Address;
}

/** Picks three free ports, and makes the tool listener's certificate. */
export async function planListeners(): Promise<Listeners> {
  const taken = new Set<number>();
  const address = async (): Promise<Address> => ({ host: HOST, port: await freePort(taken) });
  return { webhook: await address(), tool: { ...(await address()), ...(await certificate()) }, model: await address() };
}

export const authorityOf = ({ host, port }: Address): string => `${host}:${port}`;

export const urlsOf = ({ webhook, tool, model }: Listeners): ListenerUrls => ({
  webhook: `http://${authorityOf(webhook)}`,
  tool: `https://${authorityOf(tool)}`,
  model: `http://${authorityOf(model)}/v1`,
});

async function freePort(taken: Set<number>): Promise<number> {
  while (taken.size < 100) {
    const port = randomInt(PORTS.from, PORTS.to);
    if (taken.has(port)) continue;
    taken.add(port);
    const free = await new Promise<boolean>((resolve) => {
      const probe = createServer().once('error', () => resolve(false));
      probe.listen(port, HOST, () => probe.close(() => resolve(true)));
    });
    if (free) return port;
  }
  throw new UserError(`No free port was found on ${HOST} for the suite's listeners. Check that it can be bound.`);
}

/** Not a CA, so trusting it vouches for this one address only. */
async function certificate(): Promise<{ cert: string; key: string }> {
  const { generate } = await import('selfsigned');
  const day = 24 * 3600 * 1000;
  const pems = await generate([{ name: 'commonName', value: 'Turnwise tool listener' }], {
    keyType: 'ec',
    algorithm: 'sha256',
    notBeforeDate: new Date(Date.now() - day),
    notAfterDate: new Date(Date.now() + YEARS_VALID * 365 * day),
    extensions: [
      { name: 'basicConstraints', cA: false },
      { name: 'subjectAltName', altNames: [{ type: 7, ip: HOST }] },
    ],
  });
  return { cert: pems.cert, key: pems.private };
}
