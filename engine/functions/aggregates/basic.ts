import { unsupported } from '../../errors/error.ts';
import { cast, type Expr, literal } from '../../plan/expressions.ts';
import { BIGINT, BOOLEAN, type DataType, decimal, type DecimalType, DOUBLE } from '../../plan/types.ts';
import { isIntegral, isNested, MAX_PRECISION, sqlTypeName } from '../../plan/types.ts';
import { powerOfTen } from '../../values/decimal.ts';
import { decimalSql } from '../operators/decimal-arithmetic.ts';
import type { AggregateFunction, CallSite, FunctionTable, Lowering, Split } from '../definition.ts';
import { expectNumeric, expectOrderable, expectType } from '../signatures.ts';
import { literalSql, raise, type Sql, structSql, typed } from '../sql-text.ts';

const COUNT_DECIMAL = decimal(20, 0);

function grown({ precision, scale }: DecimalType, digits: number, ofFraction = 0): DecimalType {
  return decimal(Math.min(precision + digits, MAX_PRECISION), Math.min(scale + ofFraction, MAX_PRECISION));
}

function sumType(type: DataType): DataType {
  if (type.kind === 'decimal') return grown(type, 10);
  return isIntegral(type) ? BIGINT : DOUBLE;
}

/** The kernel sums in 128 bits and does not mind a 39th digit. */
function checkedSum(total: Sql, type: DataType, lowering: Lowering): Sql {
  if (type.kind === 'double') return total;
  const [low, high] =
    type.kind === 'decimal'
      ? [1n - powerOfTen(type.precision), powerOfTen(type.precision) - 1n]
      : [-(2n ** 63n), 2n ** 63n - 1n];
  if (type.kind === 'decimal' && type.precision < MAX_PRECISION) return total;

  const failure = raise('ARITHMETIC_OVERFLOW', `The sum overflows "${sqlTypeName(type)}".`);
  const range = `${literalSql(low, type)} AND ${literalSql(high, type)}`;
  return lowering.share([total], (sum) => `CASE WHEN ${sum} NOT BETWEEN ${range} THEN ${failure} ELSE ${sum} END`);
}

function summed(partial: Expr, split: Split): Expr {
  return cast(split.call('sum', partial), partial.type);
}

function counted(partial: Expr, split: Split): Expr {
  return split.call('coalesce', split.call('sum', partial), literal(0n, BIGINT));
}

function expectSummable(given: Expr, site: CallSite): Expr {
  const arg = expectNumeric(given, site);
  return arg.type.kind === 'float' ? cast(arg, DOUBLE) : arg;
}

function averageSql(sum: Sql, count: Sql, summed: DataType, type: DataType, lowering: Lowering): Sql {
  if (summed.kind !== 'decimal' || type.kind !== 'decimal') return `(${sum} / ${count})`;
  const divisor = { sql: typed(count, COUNT_DECIMAL), type: COUNT_DECIMAL };
  return decimalSql('/', { sql: typed(sum, summed), type: summed }, divisor, type, lowering);
}

const average: AggregateFunction = {
  kind: 'aggregate',
  arity: [1, 1],
  bind([given], site) {
    const arg = expectSummable(given, site);
    return { args: [arg], type: arg.type.kind === 'decimal' ? grown(arg.type, 4, 4) : DOUBLE };
  },
  lower([value], { args: [arg], type }, lowering) {
    if (arg?.type.kind !== 'decimal') return lowering.aggregate('avg', value);
    const [sum, count] = [lowering.aggregate('sum', value), lowering.aggregate('count', value)];
    return averageSql(sum, count, sumType(arg.type), type, lowering);
  },
  merge([arg], split, { type }) {
    const sum = split.partial('sum', arg.type.kind === 'decimal' ? arg : cast(arg, DOUBLE));
    return split.call('$average', summed(sum, split), counted(split.partial('count', arg), split), literal(null, type));
  },
};

/** An aggregate whose result over partial results is its result over all the rows. */
function selfMerging(name: string, kernelName: string, bind: AggregateFunction['bind']): AggregateFunction {
  return {
    kind: 'aggregate',
    arity: [1, 1],
    bind,
    lower: ([value], _call, lowering) => lowering.aggregate(kernelName, value),
    merge: ([arg], split) => split.call(name, split.partial(name, arg)),
  };
}

function extreme(name: 'min' | 'max'): AggregateFunction {
  return selfMerging(name, name, ([arg], site) => {
    expectOrderable(arg.type, site);
    if (isNested(arg.type)) throw unsupported(`${name} of arrays or structs`);
    return { args: [arg], type: arg.type };
  });
}

function logical(name: 'bool_and' | 'bool_or'): AggregateFunction {
  return selfMerging(name, name, ([arg], site) => ({ args: [expectType(arg, BOOLEAN, site)], type: BOOLEAN }));
}

export const aggregates: FunctionTable = {
  count: {
    kind: 'aggregate',
    arity: [1, Infinity],
    bind: (args) => ({ args, type: BIGINT, nullable: false }),
    lower(args, _call, lowering) {
      if (args.length === 1) return lowering.aggregate('count', args[0]);
      const present = args.map((arg) => `${arg} IS NOT NULL`).join(' AND ');
      return lowering.aggregate('count', `CASE WHEN ${present} THEN ${structSql(args)} END`);
    },
    merge: (args, split) => counted(split.partial('count', ...args), split),
  },
  count_if: {
    kind: 'aggregate',
    arity: [1, 1],
    bind: ([test], site) => ({ args: [expectType(test, BOOLEAN, site)], type: BIGINT, nullable: false }),
    lower: ([test], _call, lowering) => lowering.aggregate('count', `nullif(${test}, FALSE)`),
    merge: ([test], split) => counted(split.partial('count_if', test), split),
  },
  sum: {
    kind: 'aggregate',
    arity: [1, 1],
    bind([given], site) {
      const arg = expectSummable(given, site);
      return { args: [arg], type: sumType(arg.type) };
    },
    lower: ([value], { type }, lowering) => checkedSum(lowering.aggregate('sum', value), type, lowering),
    merge: ([arg], split) => summed(split.partial('sum', arg), split),
  },
  avg: average,
  mean: average,
  /** A sum over a count, as the type of the third argument. */
  $average: {
    kind: 'scalar',
    arity: [3, 3],
    bind: ([sum, count, result]) => ({ args: [sum, count], type: result.type, nullable: true }),
    lower: ([sum, count], { args: [arg], type }, lowering) => averageSql(sum, count, arg?.type ?? type, type, lowering),
  },
  min: extreme('min'),
  max: extreme('max'),
  bool_and: logical('bool_and'),
  bool_or: logical('bool_or'),
};
