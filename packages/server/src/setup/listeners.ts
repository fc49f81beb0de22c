import { randomInt } from 'node:crypto';
import { createServer } from 'node:net';
import type { ListenerUrls } from '@turnwise/domain';
import { suggest, UserError } from '@turnwise/files';

const HOST = '127.0.0.1';
// Below the ports that systems hand to outgoing connections, so none is taken by chance before the suite starts.
const PORTS = { from: 12_000, to: 32_000 };
const YEARS_VALID = 10;
const NAMES = ['webhook', 'tool', 'model'] as const;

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

/** The ports that the user chose for some of the listeners. */
export type ListenerPorts = Partial<Record<keyof Listeners, number>>;

/** Picks a free port for each listener that has none in `ports`, and makes the tool listener's certificate. */
export async function planListeners(ports: ListenerPorts = {}): Promise<Listeners> {
  const taken = new Set(Object.values(ports));
  const address = async (name: keyof Listeners): Promise<Address> => ({
    host: HOST,
    port: ports[name] ?? (await freePort(taken)),
  });
  return {
    webhook: await address('webhook'),
    tool: { ...(await address('tool')), ...(await certificate()) },
    model: await address('model'),
  };
}

/** Refuses ports that the suite could not bind, or that differ from those which the store's agents call. */
export function checkListenerPorts(ports: ListenerPorts, serverPort: number, stored: Listeners | undefined): void {
  const users = new Map([[serverPort, 'the server']]);
  for (const [typed, port] of Object.entries(ports)) {
    const name = NAMES.find((known) => known === typed);
    if (!name) throw new UserError(`There is no listener "${typed}". ${suggest(typed, NAMES)}`);
    if (port === undefined) continue;
    if (!Number.isInteger(port) || port < 1 || port > 65_535) {
      throw new UserError(`The ${name} listener's port must be a whole number from 1 to 65535.`);
    }
    if (users.has(port)) {
      throw new UserError(`Port ${port} is given to both ${users.get(port)} and the ${name} listener. Change one.`);
    }
    users.set(port, `the ${name} listener`);
    if (stored && stored[name].port !== port) {
      throw new UserError(
        `This store was set up with the ${name} listener on port ${stored[name].port}. Keep that port, or use a new --db.`,
      );
    }
  }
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
