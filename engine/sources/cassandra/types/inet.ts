import { isIPv4, isIPv6 } from 'node:net';

import type { Spelling } from './strings.ts';
import { checkWidth } from './unfit.ts';

const GROUPS = 8;

/** The URL standard spells an IPv6 address in its one shortest form, and always in hexadecimal groups. */
function canonical(address: string): string {
  return new URL(`http://[${address}]`).hostname.slice(1, -1);
}

function ipv6Bytes(address: string): Buffer {
  const [head = [], tail = []] = canonical(address)
    .split('::')
    .map((half) => half.split(':').filter(Boolean));
  const groups = [...head, ...Array<string>(GROUPS - head.length - tail.length).fill('0'), ...tail];
  return Buffer.from(groups.map((group) => group.padStart(4, '0')).join(''), 'hex');
}

export const inetSpelling: Spelling = {
  expected: 'an IP address',
  maxLength: 39,
  print(bytes, start, end, target, at) {
    if (end - start === 4) return target.write(bytes.subarray(start, end).join('.'), at);
    checkWidth(end - start, 2 * GROUPS);
    const groups = Array.from({ length: GROUPS }, (_, group) => bytes.readUInt16BE(start + 2 * group).toString(16));
    return target.write(canonical(groups.join(':')), at);
  },
  parse(text) {
    if (isIPv4(text)) return Buffer.from(text.split('.').map(Number));
    // Cassandra has no room for a zone, such as %eth0.
    return isIPv6(text) && !text.includes('%') ? ipv6Bytes(text) : undefined;
  },
};
