import { BlockList, isIP } from 'node:net';
import type { NetworkConfig } from '../config/schema.ts';

export interface ChosenProxy {
  url: string;
  /** The config key or the variable that named it. Its URL may hold a password, so messages use this. */
  setting: string;
}

/** The proxy for a request: the config's, or else the one that the environment names for the URL's scheme. */
export function proxyFor(url: URL, network: NetworkConfig, env: NodeJS.ProcessEnv): ChosenProxy | undefined {
  if (isListed(url, network.noProxy)) return undefined;
  if (network.proxy) return { url: withScheme(network.proxy), setting: 'network.proxy' };
  if (isListed(url, readVariable(env, 'no_proxy')?.value)) return undefined;
  const variable = readVariable(env, url.protocol === 'https:' ? 'https_proxy' : 'http_proxy');
  return variable && { url: withScheme(variable.value), setting: variable.name };
}

/** The name in lower case wins, as it does for curl. */
function readVariable(env: NodeJS.ProcessEnv, lowerCase: string): { name: string; value: string } | undefined {
  return [lowerCase, lowerCase.toUpperCase()]
    .map((name) => ({ name, value: env[name]?.trim() ?? '' }))
    .find(({ value }) => value !== '');
}

const withScheme = (proxy: string): string => (proxy.includes('://') ? proxy : `http://${proxy}`);
const withoutBrackets = (host: string): string => host.replace(/^\[(.*)\]/, '$1');

/** Whether a list in the form of `NO_PROXY` covers the URL: by `*`, a domain, an address or a range, with any port. */
function isListed(url: URL, list = ''): boolean {
  const host = withoutBrackets(url.hostname).replace(/\.$/, '');
  const port = url.port || (url.protocol === 'https:' ? '443' : '80');
  return (list.toLowerCase().match(/[^\s,]+/g) ?? []).some((entry) => {
    const [, name = entry, onlyPort = port] = /^(\[.*\]|[^:]*):(\d+)$/.exec(entry) ?? [];
    if (onlyPort !== port) return false;
    if (name === '*') return true;
    return isIP(host) ? isInRange(host, withoutBrackets(name)) : isInDomain(host, name);
  });
}

function isInDomain(host: string, pattern: string): boolean {
  const domain = pattern.replace(/^\*?\./, '').replace(/\.$/, '');
  return host === domain || host.endsWith(`.${domain}`);
}

function isInRange(address: string, range: string): boolean {
  const [family, width] = isIP(address) === 4 ? (['ipv4', 32] as const) : (['ipv6', 128] as const);
  const [, start = '', bits = width] = /^([^/]*)(?:\/(\d+))?$/.exec(range) ?? [];
  if (isIP(start) !== isIP(address) || Number(bits) > width) return false;
  const ranges = new BlockList();
  ranges.addSubnet(start, Number(bits), family);
  return ranges.check(address, family);
}
