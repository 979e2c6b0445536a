import type { DataType, Field } from '../../../plan/types.ts';
import type { Value } from '../../../values/value.ts';
import type { Block } from './container.ts';
import { type Decoding, decodingOf } from './schema.ts';
import { decodeAt } from './wire.ts';

/** Every record and item takes a byte at least, but for the rare ones that hold nothing. */
const FREE_ITEMS = 1_000_000;

/** Decodes the blocks of files that have one schema. */
export class RecordDecoder {
  readonly type: DataType;
  readonly fields: readonly Field[];
  readonly #decoding: Decoding;
  #itemsLeft = 0;

  constructor(schema: string) {
    this.#decoding = decodingOf(schema, () => this.#count());
    this.type = this.#decoding.type;
    this.fields = this.type.kind === 'struct' ? this.type.fields : [];
  }

  #count(): void {
    if (this.#itemsLeft-- < 0) throw new Error('a block is damaged');
  }

  *records({ count, bytes }: Block): Generator<Value> {
    const { wire, read } = this.#decoding;
    this.#itemsLeft = bytes.length + FREE_ITEMS;

    let at = 0;
    for (let record = 0; record < count; record++) {
      this.#count();
      const { value, offset } = decodeAt(wire, bytes, at);
      if (offset < at) throw new Error('a block is damaged');
      at = offset;
      yield read(value as never) ?? [];
    }
    if (at !== bytes.length) throw new Error('a block is damaged');
  }
}
