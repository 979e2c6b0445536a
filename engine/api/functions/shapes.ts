/** The signatures that many functions share. */
import { types as runtime } from 'node:util';

import { RingsideError } from '../../errors/error.ts';
import type { Expression, FunctionCall } from '../../sql/syntax.ts';
import { Column, type ColumnOrName, type ColumnOrValue } from '../columns/column.ts';
import { isColumn, type List, listSyntax, valueSyntax } from '../columns/syntax.ts';

/** A column, the name of one, or a constant that is not text. */
export type Operand = ColumnOrName | number | bigint | boolean;

/** A column, or a string that is taken as text and not as a name. */
export type Text = Column | string;

/** A column, or a constant number. */
export type Numeric = Column | number | bigint;

/** Makes a string text, where it would be a name. An argument that was left out stays so. */
export function constant(given: ColumnOrValue | readonly number[] | undefined): Column | undefined {
  return given === undefined ? undefined : new Column(valueSyntax(given));
}

/** Arguments at the end may be left out. */
export function callSyntax(name: string, given: readonly (Operand | undefined)[]): FunctionCall {
  const args = given
    .slice(0, given.findLastIndex((arg) => arg !== undefined) + 1)
    .flatMap((arg, index): Expression[] => {
      if (typeof arg === 'string' || isColumn(arg)) return listSyntax([arg]);
      if (arg !== undefined) return [valueSyntax(arg)];
      throw new RingsideError('REQUIRED_PARAMETER_NOT_FOUND', `The call to ${name} must give argument ${index + 1}.`);
    });
  return { kind: 'function', name, args };
}

export function call(name: string, ...args: (Operand | undefined)[]): Column {
  return new Column(callSyntax(name, args));
}

export function callDistinct(name: string, ...args: (Operand | undefined)[]): Column {
  return new Column({ ...callSyntax(name, args), distinct: true });
}

type Signature<Args extends unknown[]> = (...args: Args) => Column;

/** A function whose arguments all go to SQL as they are, so that a string is a name. */
export function taking<Args extends (Operand | undefined)[]>(name: string): Signature<Args> {
  return (...args) => call(name, ...args);
}

export const ofNone = taking<[]>;
export const ofTwo = taking<[first: Operand, second: Operand]>;

/** It takes no further arguments, so that it can be given to an array's `map`. */
export function ofOne(name: string): (column: Operand) => Column {
  return (column) => call(name, column);
}

export function ofMany(name: string): (...columns: List<Operand>) => Column {
  return (...columns) => new Column(callSyntax(name, columns.flat()));
}

/** A function of a column and then of constants, among which a string is text. */
export function withConstants<Args extends (ColumnOrValue | readonly number[] | undefined)[]>(
  name: string,
): Signature<[column: ColumnOrName, ...Args]> {
  return (column, ...args) => call(name, column, ...args.map(constant));
}

export type Options = Readonly<Record<string, string | number | boolean>> | ReadonlyMap<string, string>;

export function optionMap(options: Options | undefined): Column | undefined {
  if (!options) return undefined;
  const entries: unknown[][] = runtime.isMap(options) ? [...options] : Object.entries(options);
  return entries.length > 0 ? call('map', ...entries.flat().map((part) => constant(String(part)))) : undefined;
}
