/** What theta and tuple sketches share: their options, and their unions, intersections and differences. */
import { type Expr, intLiteral, literal } from '../../../plan/expressions.ts';
import { arrayOf, BIGINT, BINARY, type DataType, DOUBLE, FLOAT, INT, STRING } from '../../../plan/types.ts';
import type { Value } from '../../../values/value.ts';
import type { Args, CallSite, FunctionDefinition } from '../../definition.ts';
import { expectOneOf } from '../../numbers/arguments.ts';
import { labelWithDefaults } from '../building.ts';
import { folding, hosted, mergedByItself } from '../folding.ts';
import { unionOfAll } from './bytes.ts';
import { hashOfKey } from './keys.ts';
import { EMPTY_THETA, type Mode, type Theta, thetaDifference, thetaIntersection, thetaUnion } from './theta.ts';

/** A last argument that can be left out. */
export interface Option {
  readonly standard: string | number;
  readonly bind: (given: Expr, site: CallSite) => Expr;
}

export const KEY_TYPES = [INT, BIGINT, FLOAT, DOUBLE, STRING, BINARY, arrayOf(INT), arrayOf(BIGINT)];
export const DEFAULT_LG_SIZE = 12;
export const LG_SIZE_RANGE = [4, 26] as const;

export function isLgSize(value: Value): boolean {
  return Number(value) >= LG_SIZE_RANGE[0] && Number(value) <= LG_SIZE_RANGE[1];
}

export function entriesOf(key: Value, type: DataType, summary: number): [bigint, number][] {
  const hash = hashOfKey(key, type);
  return hash ? [[hash[0] >> 1n, summary]] : [];
}

/** The arity, the label and the binding of a function that takes arguments of these types, then options. */
export function signature(
  takes: readonly ((arg: Expr, site: CallSite) => Expr)[],
  options: readonly Option[],
  type = BINARY,
) {
  const count = takes.length + options.length;
  const standardOf = ({ standard }: Option) =>
    typeof standard === 'number' ? intLiteral(standard) : literal(standard, STRING);
  return {
    arity: [takes.length, count] as const,
    label: labelWithDefaults(count, ...options.map(({ standard }) => standard)),
    bind: (args: Args<Expr>, site: CallSite) => ({
      args: [
        ...takes.map((expect, index) => expect(args[index] ?? args[0], site)),
        ...options.map((option, index) => option.bind(args[takes.length + index] ?? standardOf(option), site)),
      ],
      type,
    }),
  };
}

/** As `signature`, for an aggregate that gives an empty sketch over no rows. */
export function aggregateSignature(...parameters: Parameters<typeof signature>): ReturnType<typeof signature> {
  const plain = signature(...parameters);
  return { ...plain, bind: (args, site) => ({ ...plain.bind(args, site), nullable: false }) };
}

export const expectKey = (arg: Expr, site: CallSite) => expectOneOf(arg, KEY_TYPES, site);
export const expectSketch = (arg: Expr, site: CallSite) => expectOneOf(arg, [BINARY], site);

/** Theta sketches, or tuple sketches of one type. */
export interface Family {
  readonly lgSize: Option;
  /** Empty for sketches that have no summaries. */
  readonly mode: readonly Option[];
  readonly read: (bytes: Uint8Array, mode: Mode) => Theta;
  readonly write: (sketch: Theta, mode: Mode) => Uint8Array;
}

/** `readSecond` reads the second operand. */
export function operations({ lgSize, mode: modeOption, read, write }: Family, readSecond = read) {
  const two = [expectSketch, expectSketch];
  return {
    union: hosted({
      ...signature(two, [lgSize, ...modeOption]),
      run:
        () =>
        (a: Uint8Array, b: Uint8Array, size: number, mode: Mode = 'sum') =>
          write(thetaUnion([read(a, mode), readSecond(b, mode)], size, mode), mode),
    }),
    intersection: hosted({
      ...signature(two, modeOption),
      run:
        () =>
        (a: Uint8Array, b: Uint8Array, mode: Mode = 'sum') =>
          write(thetaIntersection(read(a, mode), readSecond(b, mode), mode), mode),
    }),
    difference: hosted({
      ...signature(two, []),
      run: () => (a: Uint8Array, b: Uint8Array) => write(thetaDifference(read(a, 'sum'), readSecond(b, 'sum')), 'sum'),
    }),
  } satisfies Record<string, FunctionDefinition>;
}

export function aggregateOperations({ lgSize, mode: modeOption, read, write }: Family) {
  return {
    union_agg: folding({
      ...aggregateSignature([expectSketch], [lgSize, ...modeOption]),
      run:
        () =>
        (all: Uint8Array[], size: number, mode: Mode = 'sum') => {
          const readOne = (bytes: Uint8Array) => read(bytes, mode);
          const union = unionOfAll(all, readOne, (sketches) => thetaUnion(sketches, size, mode));
          return write(union, mode);
        },
      merge: mergedByItself,
    }),
    intersection_agg: folding({
      ...aggregateSignature([expectSketch], modeOption),
      run:
        () =>
        (all: Uint8Array[], mode: Mode = 'sum') => {
          const [first, ...others] = all;
          const narrowed = (shared: Theta, bytes: Uint8Array) => thetaIntersection(shared, read(bytes, mode), mode);
          return write(first ? others.reduce(narrowed, read(first, mode)) : EMPTY_THETA, mode);
        },
      merge: mergedByItself,
    }),
  } satisfies Record<string, FunctionDefinition>;
}

export function renamed(table: Record<string, FunctionDefinition>, name: (operation: string) => string) {
  return Object.fromEntries(Object.entries(table).map(([operation, definition]) => [name(operation), definition]));
}
