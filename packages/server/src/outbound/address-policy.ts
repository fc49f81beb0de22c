import { UserError } from '@turnwise/files';
import ipaddr from 'ipaddr.js';

/** Whether a connection may be made to `address`, which is what `host` resolved to. */
export type AddressPolicy = (host: string, address: string, port: number) => boolean;

// Outside this block, IPv6 has only special uses, and several of them wrap an IPv4 address.
const GLOBAL_IPV6 = ipaddr.parseCIDR('2000::/3');

/** Lets through what `allow` names, and public addresses if `allowPublic`. */
export function addressPolicy(allow: string[], allowPublic: boolean): AddressPolicy {
  const rules = allow.map(parseRule);
  return (host, address, port) => (allowPublic && isPublic(address)) || rules.some((rule) => rule(host, address, port));
}

function isPublic(address: string): boolean {
  const ip = ipaddr.process(address);
  return ip.range() === 'unicast' && (ip.kind() === 'ipv4' || ip.match(GLOBAL_IPV6));
}

function parseRule(entry: string): AddressPolicy {
  if (ipaddr.isValidCIDR(entry)) {
    const range = ipaddr.parseCIDR(entry);
    return (_host, address) => {
      const ip = ipaddr.process(address);
      return ip.kind() === range[0].kind() && ip.match(range);
    };
  }
  const [, bracketed, plain, port] = /^(?:\[([\da-f:.]+)\]|([\w.-]+))(?::(\d{1,5}))?$/i.exec(entry) ?? [];
  const name = ipaddr.IPv6.isValid(entry) ? entry : (bracketed ?? plain)?.toLowerCase();
  if (name === undefined) {
    throw new UserError(`Cannot allow outbound requests to "${entry}". Give a host, a host:port or a CIDR range.`);
  }
  const wanted = ipaddr.isValid(name) ? ipaddr.process(name).toString() : undefined;
  return (host, address, actualPort) =>
    (port === undefined || Number(port) === actualPort) &&
    (wanted === undefined ? host === name : ipaddr.process(address).toString() === wanted);
}
