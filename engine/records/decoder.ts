import { deserialize } from 'node:v8';

import { constructorOf, remember } from '../closures/identities.ts';
import type { AnyFunction } from '../closures/inspector.ts';
import { unpack } from '../closures/unpack.ts';
import { present, RingsideError } from '../errors/error.ts';
import { type Shape, Tag } from './tags.ts';

interface Template {
  readonly keys: readonly string[];
  /** Copying an object that has the keys is quick, and runs no setter. */
  readonly blank: object;
  readonly prototype: object | undefined;
}

function templateOf({ keys, type }: Shape): Template {
  const blank = Object.fromEntries(keys.map((key) => [key, null]));
  if (!type) return { keys, blank, prototype: undefined };

  const owner = constructorOf(type.identity) ?? (unpack(type.packed) as AnyFunction);
  remember(owner, type.identity);
  return { keys, blank, prototype: owner.prototype as object };
}

/** Reads the records that an `Encoder` wrote, given its table. */
export class Decoder {
  readonly #bytes: Buffer;
  readonly #templates: readonly Template[];
  #at = 0;

  constructor(table: Uint8Array, bytes: Buffer) {
    this.#bytes = bytes;
    this.#templates = table.length > 0 ? (deserialize(table) as Shape[]).map(templateOf) : [];
  }

  all(): unknown[] {
    const records: unknown[] = [];
    while (this.#at < this.#bytes.length) records.push(this.#value());
    return records;
  }

  #number(): number {
    let number = 0;
    for (let scale = 1; ; scale *= 0x80) {
      const byte = this.#bytes[this.#at++] ?? 0;
      number += (byte & 0x7f) * scale;
      if (byte < 0x80) return number;
    }
  }

  /** Moves past these many bytes, and gives where they start. */
  #skip(count: number): number {
    return (this.#at += count) - count;
  }

  #text(encoding: BufferEncoding): string {
    return this.#bytes.toString(encoding, this.#skip(this.#number()), this.#at);
  }

  #span(): Buffer {
    return this.#bytes.subarray(this.#skip(this.#number()), this.#at);
  }

  #list(count: number): unknown[] {
    const list = new Array<unknown>(count);
    for (let index = 0; index < count; index++) list[index] = this.#value();
    return list;
  }

  #entries(): [unknown, unknown][] {
    return Array.from({ length: this.#number() }, () => [this.#value(), this.#value()]);
  }

  #shaped(): object {
    const { keys, blank, prototype } = present(this.#templates[this.#number()], 'shape of a record');
    const object: Record<string, unknown> = { ...blank };
    for (const key of keys) object[key] = this.#value();
    return prototype ? (Object.setPrototypeOf(object, prototype) as object) : object;
  }

  #value(): unknown {
    const tag = this.#bytes[this.#at++];
    switch (tag) {
      case Tag.pair:
        return [this.#value(), this.#value()];
      case Tag.natural:
        return this.#number();
      case Tag.latin1:
        return this.#text('latin1');
      case Tag.double:
        return this.#bytes.readDoubleLE(this.#skip(8));
      case Tag.shaped:
        return this.#shaped();
      case Tag.array:
        return this.#list(this.#number());
      case Tag.negative:
        return -this.#number();
      case Tag.null:
        return null;
      case Tag.undefined:
        return undefined;
      case Tag.false:
      case Tag.true:
        return tag === Tag.true;
      case Tag.utf8:
        return this.#text('utf8');
      case Tag.utf16:
        return this.#text('utf16le');
      case Tag.int64:
        return this.#bytes.readBigInt64LE(this.#skip(8));
      case Tag.bigint:
        return BigInt(this.#text('latin1'));
      case Tag.object:
        return Object.fromEntries(this.#entries() as [string, unknown][]);
      case Tag.map:
        return new Map(this.#entries());
      case Tag.set:
        return new Set(this.#list(this.#number()));
      case Tag.date:
      case Tag.timestamp: {
        const date = new Date(this.#bytes.readDoubleLE(this.#skip(8)));
        return tag === Tag.date ? date : Object.defineProperty(date, 'epochMicroseconds', { value: this.#value() });
      }
      case Tag.bytes:
        return new Uint8Array(this.#span());
      case Tag.buffer:
        return Buffer.from(this.#span());
      case Tag.packed:
        return unpack(Buffer.from(this.#span()));
      default:
        throw new RingsideError('INTERNAL_ERROR', `A record has the unknown tag ${String(tag)}.`);
    }
  }
}
