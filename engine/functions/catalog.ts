/** Where a session is in the catalog, and what a table asks of the values that it stores. */
import { DATABASE_SETTING } from '../config/catalog.ts';
import type { Settings } from '../config/settings.ts';
import { type Expr, type Literal, literal } from '../plan/expressions.ts';
import { isFloating, STRING } from '../plan/types.ts';
import { type ColumnType, hasLimit } from '../sql/column-types.ts';
import type { FunctionTable, Lowering } from './definition.ts';
import { macro, quotedType } from './signatures.ts';
import { fieldSql, raise, type Sql, structSql } from './sql-text.ts';

/** In a ring's catalog, the setting has both names with a dot between them. */
const namespaceOf = (settings: Settings) => ['spark_catalog', ...settings.get(DATABASE_SETTING).split('.')].slice(-2);

const currentDatabase = macro(
  0,
  (_args, { settings }) => literal(namespaceOf(settings)[1] ?? null, STRING),
  () => 'current_schema()',
);

/** Spaces at the end may be cut off to make a text fit; nothing else may. */
function fittedSql(given: Sql, type: ColumnType, lowering: Lowering): Sql {
  if (!hasLimit(type)) return given;
  const part = (sql: Sql, partType: ColumnType) => fittedSql(sql, partType, lowering);
  const item = lowering.variable();

  return lowering.share([given], (value) => {
    switch (type.kind) {
      case 'char':
      case 'varchar': {
        const tooLong = raise('EXCEED_LIMIT_LENGTH', `A text is longer than its column's ${type.length} characters.`);
        const fitted = type.kind === 'char' ? `rpad(${value}, ${type.length}, ' ')` : `left(${value}, ${type.length})`;
        return `CASE WHEN length(rtrim(${value}, ' ')) > ${type.length} THEN ${tooLong} ELSE ${fitted} END`;
      }
      case 'array':
        return `list_transform(${value}, lambda ${item}: ${part(item, type.element)})`;
      case 'map': {
        const entry = `struct_pack(key := ${part(`${item}.key`, type.key)}, value := ${part(`${item}.value`, type.value)})`;
        return `map_from_entries(list_transform(map_entries(${value}), lambda ${item}: ${entry}))`;
      }
      case 'struct': {
        const fields = type.fields.map((field, index) => part(fieldSql(value, index), field.type));
        return `CASE WHEN ${value} IS NOT NULL THEN ${structSql(fields)} END`;
      }
      default:
        return value;
    }
  });
}

function textOf(arg: Expr | undefined): string {
  return (arg as Literal).value as string;
}

export const catalog: FunctionTable = {
  current_database: currentDatabase,
  current_schema: currentDatabase,
  current_catalog: macro(0, (_args, { settings }) => literal(namespaceOf(settings)[0] ?? null, STRING)),

  /** A value, and its column's type in JSON. */
  $fit_lengths: {
    kind: 'scalar',
    arity: [2, 2],
    bind: (args) => ({ args, type: args[0].type }),
    lower: ([value], { args }, lowering) => fittedSql(value, JSON.parse(textOf(args[1])) as ColumnType, lowering),
  },

  /** A CHAR as it is compared with a longer text: with spaces after it, up to a length. */
  $pad_char: {
    kind: 'scalar',
    arity: [2, 2],
    bind: (args) => ({ args, type: STRING }),
    lower: ([text, length], _call, lowering) =>
      lowering.share([text], (value) => `rpad(${value}, CAST(greatest(length(${value}), ${length}) AS INTEGER), ' ')`),
  },

  /** A number, the TRY_CAST of it to its column's type, and the column's name. */
  $fit_number: {
    kind: 'scalar',
    arity: [3, 3],
    bind: (args) => ({ args, type: args[1].type }),
    lower([given, converted, name], { args: [number], type }, lowering) {
      const message = `A value does not fit column {}, which is ${quotedType(type)}. To store NULL for it, use try_cast.`;
      // Cast to a decimal, NaN and the infinities are NULL even in ANSI mode.
      const counts =
        number && isFloating(number.type) && type.kind === 'decimal' ? `isfinite(${given})` : `${given} IS NOT NULL`;
      const overflow = raise('CAST_OVERFLOW_IN_TABLE_INSERT', message, name);
      return lowering.share(
        [converted],
        (value) => `CASE WHEN ${value} IS NULL AND ${counts} THEN ${overflow} ELSE ${value} END`,
      );
    },
  },
};
