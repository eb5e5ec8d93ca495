// Whoever holds an API key must not reach into the network that Kontor runs in, by having a webhook call it.
import { lookup } from 'node:dns';
import { BlockList, isIP, type LookupFunction } from 'node:net';

/** https://www.iana.org/assignments/iana-ipv4-special-registry and its IPv6 twin, with multicast and reserved space. */
const SPECIAL = blockList(`
  0.0.0.0/8 10.0.0.0/8 100.64.0.0/10 127.0.0.0/8 169.254.0.0/16 172.16.0.0/12 192.0.0.0/24 192.0.2.0/24 192.88.99.0/24
  192.168.0.0/16 198.18.0.0/15 198.51.100.0/24 203.0.113.0/24 224.0.0.0/3 2001::/23 2001:db8::/32 2002::/16 3fff::/20`);
/** All other IPv6 space is local, multicast, or a wrapping of an IPv4 address. */
const GLOBAL_IPV6 = blockList('2000::/3');
const LOCAL_NAME = /(^|\.)(localhost|local|internal|home\.arpa)\.?$|^[^.]+\.?$/;

function isPublicAddress(address: string): boolean {
  if (isIP(address) === 4) return !SPECIAL.check(address, 'ipv4');
  return isIP(address) === 6 && GLOBAL_IPV6.check(address, 'ipv6') && !SPECIAL.check(address, 'ipv6');
}

/** As far as the URL itself tells. What a name stands for is for `publicLookup` to check. */
export function looksPublic({ hostname }: URL): boolean {
  const host = hostname.replace(/^\[|\]$/g, '');
  return isIP(host) ? isPublicAddress(host) : !LOCAL_NAME.test(host);
}

/** The connection uses the very answer that was checked, so a name cannot change its meaning in between. */
export function publicLookup(resolve: LookupFunction = lookup): LookupFunction {
  return (hostname, options, done) =>
    resolve(hostname, options, (error, found, family) => {
      if (error) return done(error, found, family);
      const addresses = typeof found === 'string' ? [found] : found.map(({ address }) => address);
      if (addresses.every(isPublicAddress)) done(null, found, family);
      else done(new Error(`${hostname} is not a public address`), []);
    });
}

function blockList(ranges: string): BlockList {
  const list = new BlockList();
  for (const [network = '', bits] of ranges
    .trim()
    .split(/\s+/)
    .map((range) => range.split('/')))
    list.addSubnet(network, Number(bits), isIP(network) === 4 ? 'ipv4' : 'ipv6');
  return list;
}
