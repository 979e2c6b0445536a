import { once } from 'node:events';
import { connect } from 'node:net';
import { PassThrough } from 'node:stream';

import { afterEach, expect, test } from '@jest/globals';
import * as fc from 'fast-check';
import { Packr } from 'msgpackr';

import { RingsideError } from '../errors/error.ts';
import { seeded } from '../seeded.fixture.ts';
import { frameHeader, FrameReader, MAX_FRAME_BYTES } from './frames.ts';
import { Peer } from './peer.ts';
import { dial, listen } from './transport.ts';

const listeners = [];
afterEach(() => Promise.all(listeners.splice(0).map((listener) => listener.close())));

async function serving(service, onPeer = (_peer) => undefined) {
  const listener = await listen({ host: '127.0.0.1', port: 0 }, 'secret', (peer) => {
    peer.serve(service);
    onPeer(peer);
  });
  listeners.push(listener);
  return { host: '127.0.0.1', port: listener.port };
}

test('carries a call and its answer, with large integers and bytes intact', async () => {
  const peer = await dial(await serving({ echo: (value) => value }), 'secret');

  const answer = await peer.call('echo', { big: 2n ** 100n, bytes: Buffer.from([0, 255]) });
  expect(answer.big).toBe(2n ** 100n);
  expect([...answer.bytes]).toEqual([0, 255]);
});

test("refuses a caller with another job's secret, before it can call anything", async () => {
  const accepted = [];
  const address = await serving({}, (peer) => accepted.push(peer));

  await expect(dial(address, 'other')).rejects.toThrow("refused this job's secret");
  expect(accepted).toEqual([]);
});

test('drops a caller that speaks no TLS, and goes on serving others', async () => {
  const address = await serving({ ping: () => 'pong' });
  const stranger = connect(address).resume();
  stranger.write('GET / HTTP/1.1\r\n\r\n');
  await once(stranger, 'close');

  expect(await (await dial(address, 'secret')).call('ping', null)).toBe('pong');
});

test('gives the caller the condition of an error, and answers no call that it was not given', async () => {
  const fail = () => Promise.reject(new RingsideError('DIVIDE_BY_ZERO', 'No.'));
  const peer = await dial(await serving({ fail }), 'secret');

  await expect(peer.call('fail', null)).rejects.toMatchObject({ condition: 'DIVIDE_BY_ZERO', transient: false });
  await expect(peer.call('constructor', null)).rejects.toMatchObject({ condition: 'UNKNOWN_CALL' });
});

test('fails the calls that wait on a peer that has fallen silent', async () => {
  const peer = await dial(await serving({ hang: () => new Promise(() => undefined) }), 'secret');
  peer.keepAlive(10, 50);

  await expect(peer.call('hang', null)).rejects.toThrow('The peer was silent');
});

test('refuses to send a message over the limit, and stays connected', async () => {
  const peer = await dial(await serving({ size: (bytes) => bytes.length }), 'secret');

  await expect(peer.call('size', Buffer.alloc(MAX_FRAME_BYTES))).rejects.toThrow('MESSAGE_TOO_LARGE');
  expect(await peer.call('size', Buffer.alloc(3))).toBe(3);
});

test('refuses a message over the limit from its header alone', () => {
  expect(() => new FrameReader().push(Buffer.from([0x7f, 0, 0, 0]))).toThrow('MESSAGE_TOO_LARGE');
});

test('drops a peer whose message refers to its own parts, by which a few bytes can stand for billions', async () => {
  const part = [1];
  const body = new Packr({ structuredClone: true }).pack({ kind: 'result', id: 0, value: [part, part] });
  const socket = new PassThrough();
  socket.end(Buffer.concat([frameHeader(body.length), body]));

  expect((await new Peer(socket).closed).detail).toContain('The peer sent a bad message');
});

test('finds the same messages wherever the stream is cut', () => {
  const property = fc.property(fc.array(fc.uint8Array()), fc.integer({ min: 1, max: 9 }), (messages, step) => {
    const stream = Buffer.concat(messages.flatMap((message) => [frameHeader(message.length), message]));
    const reader = new FrameReader();
    const found = [];
    for (let at = 0; at < stream.length; at += step) found.push(...reader.push(stream.subarray(at, at + step)));

    expect(found.map((message) => [...message])).toEqual(messages.map((message) => [...message]));
  });
  return fc.assert(property, seeded(200));
});
