/** An Avro schema as Spark's types, with the way to decode its values. */
import { unsupported } from '../../../errors/error.ts';
import * as types from '../../../plan/types.ts';
import { type DataType, isInterval, MAX_PRECISION } from '../../../plan/types.ts';
import { widerType } from '../../../plan/widening.ts';
import { intervalNamed } from '../../../kernel/spark-footer.ts';
import type { Value } from '../../../values/value.ts';
import { MAX_COLUMNS, MAX_NESTING } from '../content-errors.ts';
import { fitter } from '../fitting.ts';
import { arrayWire, bigintWire, fixedWire, primitive, recordWire, unionWire, type Wire } from './wire.ts';

/** Spark notes an interval's type in this property. */
export const SPARK_TYPE = 'spark.sql.catalyst.type';

export interface Decoding {
  readonly type: DataType;
  readonly wire: Wire;
  /** From what `wire` decodes. */
  readonly read: (decoded: never) => Value;
  /** How many columns it comes to. A name that is used twice in each of a few records makes millions. */
  readonly size: number;
}

type Definition = Readonly<Record<string, unknown>>;
type Positional = Readonly<Record<string, never>>;

const same = (value: Value) => value;
const atom = (type: DataType, wire: Wire, read: Decoding['read'] = same): Decoding => ({ type, wire, read, size: 1 });

function wholeMicros(nanos: bigint): bigint {
  if (nanos % 1000n !== 0n) throw unsupported('A timestamp with nanoseconds');
  return nanos / 1000n;
}

const toMicros = { millis: (time: bigint) => time * 1000n, micros: same, nanos: wholeMicros };

const atoms = new Map<string, Decoding>([
  ['null', atom(types.VOID, primitive('null'))],
  ['boolean', atom(types.BOOLEAN, primitive('boolean'))],
  ['int', atom(types.INT, primitive('int'))],
  ['long', atom(types.BIGINT, bigintWire)],
  ['float', atom(types.FLOAT, primitive('float'))],
  ['double', atom(types.DOUBLE, primitive('double'))],
  ['string', atom(types.STRING, primitive('string'))],
  ['bytes', atom(types.BINARY, primitive('bytes'))],
  ['int date', atom(types.DATE, primitive('int'))],
  ['int time-millis', atom(types.TIME, primitive('int'), (time: number) => BigInt(time) * 1_000_000n)],
  ['long time-micros', atom(types.TIME, bigintWire, (time: bigint) => time * 1000n)],
  ...Object.entries(toMicros).flatMap(([unit, read]): [string, Decoding][] => [
    [`long timestamp-${unit}`, atom(types.TIMESTAMP, bigintWire, read)],
    [`long local-timestamp-${unit}`, atom(types.TIMESTAMP_NTZ, bigintWire, read)],
  ]),
]);

function invalid(): never {
  throw new Error('its schema is not valid');
}

const listOf = (value: unknown) => (Array.isArray(value) ? (value as unknown[]) : invalid());
const textOf = (value: unknown) => (typeof value === 'string' ? value : invalid());
const definitionOf = (value: unknown) => (typeof value === 'object' && value ? (value as Definition) : invalid());

/** As Avro says, a logical type that is not known, or not valid, is passed over. */
function annotated(plain: Decoding, name: string, definition: Definition): Decoding {
  const { logicalType, precision, scale = 0, [SPARK_TYPE]: sparkType } = definition;
  if (
    logicalType === 'decimal' &&
    plain.type.kind === 'binary' &&
    typeof precision === 'number' &&
    typeof scale === 'number'
  ) {
    if (precision > MAX_PRECISION) throw unsupported(`A decimal of ${precision} digits`);
    const limit = 10n ** BigInt(precision);
    return atom(types.decimal(precision, scale), plain.wire, (bytes: Buffer) => {
      const unscaled = BigInt.asIntN(bytes.length * 8, BigInt(`0x0${bytes.toString('hex')}`));
      if (unscaled >= limit || unscaled <= -limit) throw new Error(`a decimal has more than its ${precision} digits`);
      return unscaled;
    });
  }
  const meant = typeof sparkType === 'string' ? intervalNamed(sparkType, plain.type) : plain.type;
  return isInterval(meant) ? { ...plain, type: meant } : (atoms.get(`${name} ${String(logicalType)}`) ?? plain);
}

function struct(members: readonly (readonly [string, Decoding])[]): Decoding {
  const reads = members.map(([, { read }], index) => ({ read, key: `f${index}` }));
  return {
    type: { kind: 'struct', fields: members.map(([name, { type }]) => ({ name, type, nullable: true })) },
    wire: recordWire(members.map(([, { wire }]) => wire)),
    read: (record: Positional) => reads.map(({ read, key }) => read(record[key] as never)),
    size: members.reduce((total, [, { size }]) => total + size, 1),
  };
}

/** As in Spark: NULL makes no difference, INT and BIGINT or FLOAT and DOUBLE are the wider, and others are a struct. */
function union(branches: readonly Decoding[]): Decoding {
  const present = branches.filter(({ type }) => type.kind !== 'void');
  const [first = types.VOID, second = first] = present.map(({ type }) => type);
  const widens =
    present.length < 2 ||
    ['bigint,int', 'double,float'].includes(
      present
        .map(({ type }) => type.kind)
        .sort()
        .join(),
    );
  const type =
    (widens && widerType(first, second)) || struct(present.map((branch, index) => [`member${index}`, branch])).type;

  const reads = branches.map((branch, index) => {
    const fit = widens
      ? fitter(branch.type, type)
      : (value: Value) => present.map((one) => (one === branch ? value : null));
    return { key: `b${index}`, read: (record: Positional) => fit(branch.read(record.f0 as never)) };
  });
  return {
    type,
    wire: unionWire(branches.map((branch) => (branch.type.kind === 'void' ? null : branch.wire))),
    read(wrapped: Readonly<Record<string, Positional | undefined>> | null) {
      for (const { key, read } of reads) if (wrapped?.[key]) return read(wrapped[key]);
      return null;
    },
    size: present.reduce((total, { size }) => total + size, 0),
  };
}

class Compiler {
  /** Null for a record whose fields are still being compiled. */
  readonly #named = new Map<string, Decoding | null>();
  readonly #counted: () => void;

  constructor(counted: () => void) {
    this.#counted = counted;
  }

  compile(schema: unknown, namespace: string, depth: number): Decoding {
    if (depth > 2 * MAX_NESTING) throw new Error(`its schema is nested more than ${MAX_NESTING} deep`);
    const decoding = this.#compile(schema, namespace, depth + 1);
    if (decoding.size > MAX_COLUMNS) throw new Error(`its schema has more than ${MAX_COLUMNS} columns`);
    return decoding;
  }

  #compile(schema: unknown, namespace: string, depth: number): Decoding {
    if (typeof schema === 'string') return atoms.get(schema) ?? this.#reference(schema, namespace);
    if (Array.isArray(schema)) return union(schema.map((branch) => this.compile(branch, namespace, depth)));

    const definition = definitionOf(schema);
    switch (definition.type) {
      case 'array':
        return this.#list(this.compile(definition.items, namespace, depth), (element) => ({ kind: 'array', element }));
      case 'map': {
        const value = this.compile(definition.values, namespace, depth);
        const entry = struct([
          ['key', this.#compile('string', namespace, depth)],
          ['value', value],
        ]);
        return this.#list(entry, () => ({ kind: 'map', key: types.STRING, value: value.type }));
      }
      case 'record':
      case 'error':
      case 'enum':
      case 'fixed':
        return this.#define(definition, namespace, depth);
      default:
        return annotated(this.compile(definition.type, namespace, depth), String(definition.type), definition);
    }
  }

  #list({ type, wire, read, size }: Decoding, typeOf: (item: DataType) => DataType): Decoding {
    const readAll = (items: readonly Positional[]) => items.map(({ f0 }) => read(f0 as never));
    return { type: typeOf(type), wire: arrayWire(wire, this.#counted), read: readAll, size };
  }

  #reference(name: string, namespace: string): Decoding {
    const found = this.#named.get(this.#named.has(`${namespace}.${name}`) ? `${namespace}.${name}` : name);
    if (found === null) throw unsupported(`The Avro record ${name}, which holds itself,`);
    return found ?? invalid();
  }

  #define(definition: Definition, outer: string, depth: number): Decoding {
    const written = textOf(definition.name);
    const namespace = /^(.*)\./.exec(written)?.[1] ?? textOf(definition.namespace ?? outer);
    const name = written.includes('.') || namespace === '' ? written : `${namespace}.${written}`;
    this.#named.set(name, null);

    let decoding: Decoding;
    if (definition.type === 'fixed')
      decoding = annotated(atom(types.BINARY, fixedWire(Number(definition.size))), 'fixed', definition);
    else if (definition.type === 'enum') {
      const symbols = listOf(definition.symbols).map(textOf);
      decoding = atom(types.STRING, primitive('int'), (index: number) => symbols[index] ?? invalid());
    } else {
      const fields = listOf(definition.fields).map(definitionOf);
      decoding = struct(fields.map((field) => [textOf(field.name), this.compile(field.type, namespace, depth)]));
    }
    this.#named.set(name, decoding);
    return decoding;
  }
}

/** Its type is a struct: what is not a record is the one column `value`. `counted` is called for each item of an array. */
export function decodingOf(schema: string, counted: () => void): Decoding {
  const root = new Compiler(counted).compile(JSON.parse(schema), '', 0);
  return root.type.kind === 'struct' ? root : struct([['value', root]]);
}
