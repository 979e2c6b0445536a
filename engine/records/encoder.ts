/**
 * Records as bytes, with their JavaScript types. MessagePack libraries lose -0, lone surrogates and prototypes, and V8's
 * own format loses prototypes and is slow for small values.
 */
import { types } from 'node:util';
import { serialize } from 'node:v8';

import { identityOf } from '../closures/identities.ts';
import { className, obstacleIn, ownerOf, prototypesOf } from '../closures/obstacles.ts';
import { isPlain, pack } from '../closures/pack.ts';
import { RingsideError } from '../errors/error.ts';
import type { Output } from './output.ts';
import { type Shape, Tag } from './tags.ts';

const MOST_DEPTH = 1000;
/** Objects that are used as maps would fill the table, which every frame repeats. */
const MOST_PLAIN_SHAPES = 64;
const MOST_KEYS = 256;

interface Branch {
  readonly next: Map<unknown, Branch>;
  shape?: number;
}

function notARecord(problem: string): RingsideError {
  return new RingsideError('RECORD_NOT_SERIALIZABLE', `A record cannot be shuffled, stored or collected: ${problem}.`);
}

/** Whether a copy of its enumerable properties, under its prototype, is a full copy. */
function isOrdinary(value: object): boolean {
  const isNative = (prototype: object) =>
    Reflect.getPrototypeOf(prototype) !== null &&
    String(ownerOf(prototype) ?? '[native code]').includes('[native code]');
  return !(Symbol.toStringTag in value) && !prototypesOf(value).some(isNative) && !obstacleIn(value, () => false);
}

/** Each record's bytes stand alone but for the table of shapes, so they can be sorted and moved without being decoded. */
export class Encoder {
  readonly #shapes: Shape[] = [];
  /** From a prototype, through each key, to the number of a shape. */
  readonly #tree: Branch = { next: new Map() };
  readonly #kinds = new Map<object | null, 'plain' | 'instance' | 'other'>([[Object.prototype, 'plain']]);
  #table: Uint8Array | undefined;

  /** What decodes all that has been written so far. */
  get table(): Uint8Array {
    return (this.#table ??= this.#shapes.length > 0 ? serialize(this.#shapes) : new Uint8Array());
  }

  write(value: unknown, out: Output, depth = 0): void {
    if (typeof value === 'number') {
      if ((value | 0) === value && !Object.is(value, -0))
        return out.tagged(value < 0 ? Tag.negative : Tag.natural, Math.abs(value));
      out.byte(Tag.double);
      return out.double(value);
    }
    if (typeof value === 'string') return this.#string(value, out);
    if (typeof value === 'object') return value === null ? out.byte(Tag.null) : this.#object(value, out, depth + 1);
    if (typeof value === 'boolean') return out.byte(value ? Tag.true : Tag.false);
    if (value === undefined) return out.byte(Tag.undefined);
    if (typeof value !== 'bigint') throw notARecord(`it holds a ${typeof value}`);

    if (BigInt.asIntN(64, value) !== value) return out.text(Tag.bigint, String(value), 'latin1');
    out.byte(Tag.int64);
    out.int64(value);
  }

  #string(text: string, out: Output): void {
    if (out.shortText(Tag.latin1, text)) return;
    const byteLength = Buffer.byteLength(text);
    if (byteLength === text.length) out.text(Tag.latin1, text, 'latin1', byteLength);
    else if (text.isWellFormed()) out.text(Tag.utf8, text, 'utf8', byteLength);
    else out.text(Tag.utf16, text, 'utf16le');
  }

  #object(value: object, out: Output, depth: number): void {
    if (depth > MOST_DEPTH) throw notARecord(`it holds itself, or is nested more than ${MOST_DEPTH} deep`);
    if (Array.isArray(value) && (value.constructor === Array || value.constructor.name === 'Array')) {
      if (value.length === 2) out.byte(Tag.pair);
      else out.tagged(Tag.array, value.length);
      for (let index = 0; index < value.length; index++) this.write(value[index], out, depth);
      return;
    }

    const prototype = Reflect.getPrototypeOf(value);
    let kind = this.#kinds.get(prototype);
    if (!kind)
      this.#kinds.set(
        prototype,
        (kind = isPlain(value) ? 'plain' : prototype && isOrdinary(value) ? 'instance' : 'other'),
      );
    if (kind === 'other') return this.#builtIn(value, out, depth);

    const keys = Object.keys(value);
    const shape = this.#shapeOf(kind === 'plain' ? undefined : (prototype ?? undefined), keys);
    if (shape === undefined) out.tagged(Tag.object, keys.length);
    else out.tagged(Tag.shaped, shape);
    for (const key of keys) {
      if (shape === undefined) this.#string(key, out);
      this.write((value as Record<string, unknown>)[key], out, depth);
    }
  }

  #shapeOf(prototype: object | undefined, keys: readonly string[]): number | undefined {
    const mayAdd = prototype !== undefined || (this.#shapes.length < MOST_PLAIN_SHAPES && keys.length <= MOST_KEYS);
    let branch = this.#tree;
    for (let index = -1; index < keys.length; index++) {
      const step = index < 0 ? prototype : keys[index];
      let next = branch.next.get(step);
      if (!next && !mayAdd) return undefined;
      if (!next) branch.next.set(step, (next = { next: new Map() }));
      branch = next;
    }
    if (branch.shape !== undefined || !mayAdd) return branch.shape;

    const owner = prototype && ownerOf(prototype);
    const type = owner && { identity: identityOf(owner), packed: pack(owner, `The class ${owner.name}`).bytes };
    this.#table = undefined;
    return (branch.shape = this.#shapes.push({ keys, type }) - 1);
  }

  #builtIn(value: object, out: Output, depth: number): void {
    const name = className(value);
    if (name === 'Map' && types.isMap(value)) {
      out.tagged(Tag.map, value.size);
      for (const entry of value) for (const part of entry) this.write(part, out, depth);
    } else if (name === 'Set' && types.isSet(value)) {
      out.tagged(Tag.set, value.size);
      for (const element of value) this.write(element, out, depth);
    } else if (name === 'Date' && types.isDate(value)) {
      const { epochMicroseconds } = value as { epochMicroseconds?: unknown };
      out.byte(epochMicroseconds === undefined ? Tag.date : Tag.timestamp);
      out.double(value.getTime());
      if (epochMicroseconds !== undefined) this.write(epochMicroseconds, out, depth);
    } else {
      const isBytes = types.isUint8Array(value) && (name === 'Buffer' || name === 'Uint8Array');
      const bytes = isBytes ? value : pack(value, 'A record').bytes;
      out.tagged(!isBytes ? Tag.packed : name === 'Buffer' ? Tag.buffer : Tag.bytes, bytes.length);
      out.raw(bytes);
    }
  }
}
