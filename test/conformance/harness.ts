/** What Spark's test harness does around a statement: the tables that it supplies, and how it prints rows. */
import { type DataType, isInterval } from '../../engine/plan/types.ts';
import type { Statement } from '../../engine/sql/statements.ts';
import { formatValue } from '../../engine/values/text.ts';
import type { Zone } from '../../engine/values/zone.ts';

export const BINARY_STYLE = 'spark.sql.binaryOutputStyle';

/** The harness also has `onek` and `tenk1`, from files that the corpus lacks. */
export const suppliedTables = {
  testdata: 'SELECT CAST(id AS INT) AS key, CAST(id AS STRING) AS value FROM range(1, 101)',
  arraydata: `SELECT * FROM VALUES (array(1, 2, 3), array(array(1, 2, 3))), (array(2, 3, 4), array(array(2, 3, 4)))
              AS rows(arraycol, nestedarraycol)`,
  mapdata: `SELECT * FROM VALUES (map(1, 'a1', 2, 'b1', 3, 'c1', 4, 'd1', 5, 'e1')), (map(1, 'a2', 2, 'b2', 3, 'c2', 4, 'd2')),
            (map(1, 'a3', 2, 'b3', 3, 'c3')), (map(1, 'a4', 2, 'b4')), (map(1, 'a5')) AS rows(mapcol)`,
  aggtest: 'SELECT * FROM VALUES (56, 7.8F), (100, 99.097F), (0, 0.09561F), (42, 324.78F) AS rows(a, b)',
};

export interface Style {
  readonly zone: Zone;
  readonly binary?: string;
}

const hex = (bytes: Buffer) => bytes.toString('hex').toUpperCase();

const binaryStyles = {
  'UTF-8': (bytes: Buffer) => bytes.toString(),
  BASIC: (bytes: Buffer) => `[${Int8Array.from(bytes).join(', ')}]`,
  BASE64: (bytes: Buffer) => bytes.toString('base64').replace(/=+$/, ''),
  HEX: hex,
  HEX_DISCRETE: (bytes: Buffer) => `[${hex(bytes).replace(/..(?!$)/g, '$& ')}]`,
};

/** Months as `1-2`, and microseconds as `3 04:05:06.000000000`. */
function hiveInterval(value: number | bigint): string {
  const [sign, size] = value < 0 ? ['-', -BigInt(value)] : ['', BigInt(value)];
  if (typeof value === 'number') return `${sign}${size / 12n}-${size % 12n}`;
  const seconds = size / 1_000_000n;
  const clock = [(seconds / 3600n) % 24n, (seconds / 60n) % 60n, seconds % 60n].map((part) =>
    `${part}`.padStart(2, '0'),
  );
  return `${sign}${seconds / 86_400n} ${clock.join(':')}.${`${size % 1_000_000n}`.padStart(6, '0')}000`;
}

function cutToLastField(value, field: string) {
  const micros = { day: 86_400_000_000n, hour: 3_600_000_000n, minute: 60_000_000n }[field];
  return micros ? value - (value % micros) : value;
}

/** A value as the harness prints it. */
export function printed(value, type: DataType, style: Style, nested = false): string {
  if (value === null) return nested ? 'null' : 'NULL';
  if (isInterval(type)) return hiveInterval(cutToLastField(value, type.end));
  const part = (item, itemType) => printed(item, itemType, style, true);
  switch (type.kind) {
    case 'string':
      return nested ? `"${value}"` : value;
    case 'binary':
      return binaryStyles[style.binary ?? 'UTF-8'](Buffer.from(value));
    case 'array':
      return `[${value.map((element) => part(element, type.element)).join(',')}]`;
    case 'map': {
      const entries = value.map(([key, entry]) => `${part(key, type.key)}:${part(entry, type.value)}`);
      return `{${entries.sort().join(',')}}`;
    }
    case 'struct':
      return `{${type.fields.map((field, index) => `"${field.name}":${part(value[index], field.type)}`).join(',')}}`;
    default:
      return formatValue(value, type, { zone: style.zone, purpose: 'cast' });
  }
}

/** Of a list of tables the harness prints only the names, and it pads a description to columns. */
export function lineOf(cells: readonly string[], values: readonly unknown[], statement: Statement): string {
  if (statement.kind === 'show' && cells.length === 3) return cells[1];
  const describes = (statement.kind === 'describe' && !statement.column) || statement.kind === 'describe-query';
  return cells.map((cell, index) => (describes ? (values[index] === null ? '' : cell).padEnd(20) : cell)).join('\t');
}

const HIDDEN = '[not included in comparison]';

/** Hides what differs from one run to the next. */
export function masked(line: string, warehouse: string): string {
  return line
    .replace(/#\d+/g, '#x')
    .replace(new RegExp(`Location.*${warehouse.replace(/\W/g, '\\$&')}`), `Location ${HIDDEN}/{warehouse_dir}`)
    .replace(/(Created By|Created Time|Last Access).*/, `$1 ${HIDDEN}`)
    .replace(/Owner\t.*/, `Owner\t${HIDDEN}`);
}
