/** Spark's types as an Avro schema, with the way to encode their values. */
import { type DataType, type Field, isInterval, typeName } from '../../../plan/types.ts';
import { varintBytes } from '../../../values/integers.ts';
import type { Value } from '../../../values/value.ts';
import { SPARK_TYPE } from './schema.ts';
import { arrayWire, bigintWire, primitive, recordWire, unionWire, type Wire } from './wire.ts';

export interface Encoding {
  readonly schema: unknown;
  readonly wire: Wire;
  /** To what `wire` encodes. */
  readonly write: (value: never) => unknown;
}

const same = (value: Value) => value;

function atom(name: string, properties?: object, write: Encoding['write'] = same): Encoding {
  return {
    schema: properties ? { type: name, ...properties } : name,
    wire: name === 'long' ? bigintWire : primitive(name),
    write,
  };
}

function orNull(type: DataType, name: string): Encoding {
  if (type.kind === 'void') return atom('null');
  const { schema, wire, write } = encodingOf(type, name);
  return {
    schema: [schema, 'null'],
    wire: unionWire([wire, null]),
    write: (value: Value) => (value === null ? null : { b0: { f0: write(value as never) } }),
  };
}

/** `name` is the record's full name. Those within it are named by their paths. */
export function recordEncoding(fields: readonly Field[], name: string): Encoding {
  const members = fields.map((field, index) => ({
    ...orNull(field.type, `${name}.${field.name}`),
    name: field.name,
    key: `f${index}`,
  }));
  return {
    schema: { type: 'record', name, fields: members.map((member) => ({ name: member.name, type: member.schema })) },
    wire: recordWire(members.map(({ wire }) => wire)),
    write(struct: readonly Value[]) {
      const record: Record<string, unknown> = {};
      members.forEach(({ key, write }, index) => (record[key] = write(struct[index] as never)));
      return record;
    },
  };
}

function encodingOf(type: DataType, name: string): Encoding {
  if (isInterval(type))
    return atom(type.kind === 'year_month_interval' ? 'int' : 'long', { [SPARK_TYPE]: typeName(type) });

  switch (type.kind) {
    case 'tinyint':
    case 'smallint':
      return atom('int');
    case 'bigint':
      return atom('long');
    case 'binary':
      return atom('bytes', undefined, (bytes: Uint8Array) => Buffer.from(bytes));
    case 'decimal':
      return atom('bytes', { logicalType: 'decimal', precision: type.precision, scale: type.scale }, varintBytes);
    case 'date':
      return atom('int', { logicalType: 'date' });
    case 'time':
      return atom('long', { logicalType: 'time-micros' }, (nanos: bigint) => nanos / 1000n);
    case 'timestamp':
      return atom('long', { logicalType: 'timestamp-micros' });
    case 'timestamp_ntz':
      return atom('long', { logicalType: 'local-timestamp-micros' });
    case 'struct':
      return recordEncoding(type.fields, name);
    case 'array': {
      const { schema, wire, write } = orNull(type.element, name);
      const items = (array: never[]) => array.map((element) => ({ f0: write(element) }));
      return { schema: { type: 'array', items: schema }, wire: arrayWire(wire), write: items };
    }
    case 'map': {
      const { schema, wire, write } = orNull(type.value, name);
      const entries = (map: [string, never][]) => map.map(([key, value]) => ({ f0: { f0: key, f1: write(value) } }));
      return {
        schema: { type: 'map', values: schema },
        wire: arrayWire(recordWire([primitive('string'), wire])),
        write: entries,
      };
    }
    default:
      return atom(type.kind);
  }
}
