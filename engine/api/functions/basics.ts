/** Columns and constants, conditions, casts, and what a session knows of itself. */
import { not as negation, operator } from '../../sql/operators.ts';
import { parseExpression } from '../../sql/parse.ts';
import { Column, type ColumnOrName, type ColumnOrValue } from '../columns/column.ts';
import { columnSyntax, nameSyntax, type SortOrder, valueSyntax } from '../columns/syntax.ts';
import {
  call,
  constant,
  ofMany,
  ofNone,
  ofOne,
  ofTwo,
  type Operand,
  taking,
  type Text,
  withConstants,
} from './shapes.ts';

/** Dots lead to a table's column or a struct's field, except between backticks. */
export const col = (name: string): Column => new Column(nameSyntax(name));
export const column = col;
/** A constant. A whole number is an INT if it fits and otherwise a BIGINT; any other number is a DOUBLE. */
export const lit = (value: ColumnOrValue): Column => new Column(valueSyntax(value));
/** An expression in SQL, such as `'price * 2 AS doubled'`. */
export const expr = (text: string): Column => new Column(parseExpression(text));
/** Any function of SQL, by its name. */
export const call_function = (name: string, ...args: Operand[]): Column => call(name, ...args);

/** Marks a DataFrame as small enough for a join to send it to every executor. */
export const broadcast = <Rows extends { hint(name: string): Rows }>(df: Rows): Rows => df.hint('broadcast');

const columnOf = (given: ColumnOrName) => new Column(nameSyntax(given));
export const asc = (key: ColumnOrName): SortOrder => columnOf(key).asc();
export const asc_nulls_first = (key: ColumnOrName): SortOrder => columnOf(key).asc_nulls_first();
export const asc_nulls_last = (key: ColumnOrName): SortOrder => columnOf(key).asc_nulls_last();
export const desc = (key: ColumnOrName): SortOrder => columnOf(key).desc();
export const desc_nulls_first = (key: ColumnOrName): SortOrder => columnOf(key).desc_nulls_first();
export const desc_nulls_last = (key: ColumnOrName): SortOrder => columnOf(key).desc_nulls_last();

export const not = (condition: ColumnOrName): Column => new Column(negation(nameSyntax(condition)));
/** The first branch of a CASE. Go on with `.when` and `.otherwise`. */
export const when = (condition: Column, value: ColumnOrValue): Column =>
  new Column(operator('$case', [columnSyntax(condition), valueSyntax(value)]));
export const coalesce = ofMany('coalesce');
export const greatest = ofMany('greatest');
export const least = ofMany('least');
export const isnull = ofOne('isnull');
export const isnotnull = ofOne('isnotnull');
export const isnan = ofOne('isnan');
export const nullifzero = ofOne('nullifzero');
export const zeroifnull = ofOne('zeroifnull');
export const equal_null = ofTwo('equal_null');
export const ifnull = ofTwo('ifnull');
export const nvl = ofTwo('nvl');
export const nullif = ofTwo('nullif');
export const nanvl = ofTwo('nanvl');
export const nvl2 = taking<[tested: Operand, ifPresent: Operand, ifNull: Operand]>('nvl2');

export const boolean = ofOne('boolean');
export const tinyint = ofOne('tinyint');
export const smallint = ofOne('smallint');
export const int = ofOne('int');
export const bigint = ofOne('bigint');
export const float = ofOne('float');
export const double = ofOne('double');
export const decimal = ofOne('decimal');
export const string = ofOne('string');
export const binary = ofOne('binary');
export const date = ofOne('date');
export const time = ofOne('time');
export const timestamp = ofOne('timestamp');

export const assert_true = withConstants<[message?: Text]>('assert_true');
export const raise_error = (message: Text): Column => call('raise_error', constant(message));
const typeOf = ofOne('typeof');
export { typeOf as typeof };

export const current_catalog = ofNone('current_catalog');
export const current_database = ofNone('current_database');
export const current_schema = ofNone('current_schema');
export const current_user = ofNone('current_user');
export const session_user = ofNone('session_user');
export const user = ofNone('user');
export const version = ofNone('version');
export const monotonically_increasing_id = ofNone('monotonically_increasing_id');
export const input_file_name = ofNone('input_file_name');
export const spark_partition_id = ofNone('spark_partition_id');

/** The seconds that the value in a column of a Cassandra table has left to live, or NULL if it does not expire. */
export const ttl = ofOne('ttl');
/** When the value in a column of a Cassandra table was written, in microseconds since 1970. */
export const writetime = ofOne('writetime');
