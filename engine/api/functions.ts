/** Spark's `functions`, under the same names. Where one takes a column, a string is a column's name: use `lit` for text. */
import { not as negate, operator } from '../sql/operators.ts';
import { parseExpression } from '../sql/parse.ts';
import {
  Column,
  type ColumnOrName,
  type ColumnOrValue,
  nameSyntax,
  type SortOrder,
  syntax,
  valueSyntax,
} from './column.ts';

/** Any function of SQL, by its name. */
export function call_function(name: string, ...args: ColumnOrName[]): Column {
  return new Column({ kind: 'function', name, args: args.map(nameSyntax) });
}

const ofOne = (name: string) => (column: ColumnOrName) => call_function(name, column);
const ofTwo = (name: string) => (first: ColumnOrName, second: ColumnOrName) => call_function(name, first, second);
const ofMany =
  (name: string) =>
  (...columns: ColumnOrName[]) =>
    call_function(name, ...columns);

export const col = (name: string): Column => new Column(nameSyntax(name));
export const lit = (value: ColumnOrValue): Column => new Column(valueSyntax(value));
/** An expression in SQL, such as `'price * 2 AS doubled'`. */
export const expr = (text: string): Column => new Column(parseExpression(text));

export const asc = (name: string): SortOrder => col(name).asc();
export const desc = (name: string): SortOrder => col(name).desc();

export const not = (condition: Column): Column => new Column(negate(condition[syntax]));
/** The first branch of a CASE. Go on with `.when` and `.otherwise`. */
export const when = (condition: Column, value: ColumnOrValue): Column =>
  new Column(operator('$case', [condition[syntax], valueSyntax(value)]));
export const coalesce = ofMany('coalesce');
export const greatest = ofMany('greatest');
export const least = ofMany('least');
export const isnull = ofOne('isnull');
export const isnan = ofOne('isnan');

export const count = ofOne('count');
export const countDistinct = (...columns: ColumnOrName[]): Column =>
  new Column({ kind: 'function', name: 'count', args: columns.map(nameSyntax), distinct: true });
export const count_if = ofOne('count_if');
export const sum = ofOne('sum');
export const avg = ofOne('avg');
export const mean = avg;
export const min = ofOne('min');
export const max = ofOne('max');

export const abs = ofOne('abs');
export const ceil = ofOne('ceil');
export const floor = ofOne('floor');
export const exp = ofOne('exp');
export const sqrt = ofOne('sqrt');
export const pow = (base: ColumnOrName, exponent: ColumnOrName | number): Column =>
  call_function('power', base, typeof exponent === 'number' ? lit(exponent) : exponent);
/** Halves go away from zero. */
export const round = (column: ColumnOrName, scale = 0): Column => call_function('round', column, lit(scale));

export const upper = ofOne('upper');
export const lower = ofOne('lower');
export const length = ofOne('length');
export const trim = ofOne('trim');
export const concat = ofMany('concat');
/** `position` counts from 1. */
export const substring = (column: ColumnOrName, position: number, length: number): Column =>
  call_function('substring', column, lit(position), lit(length));

export const year = ofOne('year');
export const month = ofOne('month');
export const dayofmonth = ofOne('dayofmonth');
export const hour = ofOne('hour');
export const minute = ofOne('minute');
export const to_date = ofOne('to_date');
export const datediff = ofTwo('datediff');
export const date_add = (date: ColumnOrName, days: number): Column => call_function('date_add', date, lit(days));
