import { existsSync, readFileSync } from 'node:fs';
import { isIP } from 'node:net';
import { createSecureContext, rootCertificates } from 'node:tls';
import { OutboundError } from '@turnwise/domain';
import { Agent, buildConnector } from 'undici';
import type { AddressPolicy } from './address-policy.ts';

export interface Guard {
  policy: AddressPolicy;
  resolve(host: string): Promise<string[]>;
  /** PEM certificates to trust as well. */
  trust: string[];
}

/** An agent that connects only to an address it has just checked, so a name cannot change its answer in between. */
export function guardedAgent({ policy, resolve, trust }: Guard): Agent {
  const secureContext = trust.length > 0 ? createSecureContext({ ca: [...usualRoots(), ...trust] }) : undefined;
  const connector = buildConnector({ secureContext });

  async function connect(options: buildConnector.Options) {
    const host = options.hostname.replace(/^\[|\]$/g, '');
    const port = Number(options.port) || (options.protocol === 'https:' ? 443 : 80);
    const addresses = (isIP(host) ? [host] : await resolve(host)).filter((address) => policy(host, address, port));
    let failure: unknown = new OutboundError('blocked', "The server's settings do not allow requests to this address.");
    for (const hostname of addresses) {
      try {
        // `options.host` still holds the name, for which the certificate is checked.
        return await new Promise<Parameters<buildConnector.Callback>[1] & object>((connected, failed) =>
          connector({ ...options, hostname }, (error, socket) => (error ? failed(error) : connected(socket))),
        );
      } catch (error) {
        failure = error;
      }
    }
    throw failure;
  }

  return new Agent({
    connect: (options, callback) =>
      void connect(options).then(
        (socket) => callback(null, socket),
        (error) => callback(error, null),
      ),
  });
}

/** Node leaves the operator's extra roots out of `rootCertificates`, and out of any context that names its own. */
function usualRoots(): readonly string[] {
  const extra = process.env.NODE_EXTRA_CA_CERTS;
  return extra && existsSync(extra) ? [...rootCertificates, readFileSync(extra, 'utf8')] : rootCertificates;
}
