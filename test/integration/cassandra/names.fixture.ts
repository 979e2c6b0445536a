import { createSocket } from 'node:dgram';
import dns from 'node:dns';
import { once } from 'node:events';

import { afterAll, beforeAll } from '@jest/globals';

const HEADER_BYTES = 12;
const TYPE_A = 1;

/** Has this process ask a DNS server on loopback, which gives these addresses for any name, as a headless Service does. */
export function resolveEveryNameTo(addresses: () => readonly string[]): void {
  const original = dns.getServers();
  const server = createSocket('udp4', (query, from) => {
    const nameEnd = query.indexOf(0, HEADER_BYTES) + 1;
    const found = query.readUInt16BE(nameEnd) === TYPE_A ? addresses() : [];
    const header = Buffer.of(...query.subarray(0, 2), 0x81, 0x80, 0, 1, 0, found.length, 0, 0, 0, 0);
    const records = found.map((address) =>
      Buffer.of(0xc0, HEADER_BYTES, 0, TYPE_A, 0, 1, 0, 0, 0, 0, 0, 4, ...address.split('.').map(Number)),
    );
    server.send([header, query.subarray(HEADER_BYTES, nameEnd + 4), ...records], from.port, from.address);
  });

  beforeAll(async () => {
    await once(server.bind(0, '127.0.0.1'), 'listening');
    dns.setServers([`127.0.0.1:${server.address().port}`]);
  });
  afterAll(() => {
    dns.setServers(original);
    server.close();
  });
}
