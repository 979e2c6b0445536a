/** Functions of doubles. Spark names the columns of most in capitals. */
import { type Expr, literal } from '../../plan/expressions.ts';
import { BIGINT, BOOLEAN, DOUBLE, FLOAT, INT, isInterval } from '../../plan/types.ts';
import type { CallSite, FunctionTable, ScalarFunction } from '../definition.ts';
import { expectType, macro, simple } from '../signatures.ts';
import { literalSql, type Sql } from '../sql-text.ts';

const NAN = literalSql(NaN, DOUBLE);

function inCapitals(args: readonly string[], name: string): string {
  return `${name.toUpperCase()}(${args.join(', ')})`;
}

function ofDouble(sql: (x: Sql) => Sql): ScalarFunction {
  return simple({
    takes: [DOUBLE],
    returns: DOUBLE,
    nullable: true,
    label: inCapitals,
    sql: ([x], lowering) => lowering.share([x], sql),
  });
}

function ofTwoDoubles(sql: (x: Sql, y: Sql) => Sql): ScalarFunction {
  return simple({
    takes: [DOUBLE, DOUBLE],
    returns: DOUBLE,
    label: inCapitals,
    sql: ([x, y], lowering) => lowering.share([x, y], sql),
  });
}

/** For those that the kernel lacks, or computes to another last digit. JavaScript and Java share their algorithms. */
function inHost(name: string, run: (x: number, y: number) => number | null, count = 1): ScalarFunction {
  const parameters = Array.from({ length: count }, () => DOUBLE);
  return simple({
    takes: parameters,
    returns: DOUBLE,
    nullable: true,
    label: inCapitals,
    sql: (args, lowering) => lowering.host({ name, parameters, returns: DOUBLE, run }, ...args),
  });
}

/** `Math.hypot` scales its arguments, which costs accuracy, so it is left to those whose squares are out of range. */
function hypotenuse(x: number, y: number): number {
  const square = x * x + y * y;
  return square > 1e-290 && square < Infinity ? Math.sqrt(square) : Math.hypot(x, y);
}

function plainlyNamed(definition: ScalarFunction): ScalarFunction {
  return { ...definition, label: undefined };
}

/** The kernel fails outside a function's domain, where Java gives NaN. */
function nanWhere(outside: (x: Sql) => Sql, sql: (x: Sql) => Sql): ScalarFunction {
  return ofDouble((x) => `CASE WHEN ${outside(x)} THEN ${NAN} ELSE ${sql(x)} END`);
}

const periodic = (sql: (x: Sql) => Sql) => nanWhere((x) => `isinf(${x})`, sql);
const inverse = (name: string) =>
  nanWhere(
    (x) => `abs(${x}) > 1`,
    (x) => `${name}(${x})`,
  );
const logarithm = (sql: (x: Sql) => Sql) => ofDouble((x) => `CASE WHEN ${x} > 0 THEN ${sql(x)} END`);
const scaled = (factor: number) => ofDouble((x) => `${x} * ${literalSql(factor, DOUBLE)}`);
const constant = (value: number) => macro(0, () => literal(value, DOUBLE), inCapitals);

/** C gives 1 for a base of 1 or -1 with an exponent that is not finite; Java gives NaN. */
const power = ofTwoDoubles((x, y) => `if(abs(${x}) = 1 AND NOT isfinite(${y}), ${NAN}, pow(${x}, ${y}))`);

function expectMeasure(arg: Expr, site: CallSite): Expr {
  return isInterval(arg.type) ? site.call('$interval_units', arg) : expectType(arg, DOUBLE, site);
}

const signum: ScalarFunction = {
  ...ofDouble((x) => `CASE WHEN ${x} = 0 OR isnan(${x}) THEN ${x} ELSE sign(${x}) END`),
  bind: ([x], site) => ({ args: [expectMeasure(x, site)], type: DOUBLE, nullable: true }),
};

const widthBucket: ScalarFunction = {
  kind: 'scalar',
  arity: [4, 4],
  bind([value, start, end, count], site) {
    const measures = [value, start, end];
    if (new Set(measures.map(({ type }) => isInterval(type) && type.kind)).size > 1) {
      throw site.mismatch('DATA_DIFF_TYPES', 'the value and its bounds must all be numbers, or intervals of one kind');
    }
    const args = [...measures.map((arg) => expectMeasure(arg, site)), expectType(count ?? value, BIGINT, site)];
    return { args, type: BIGINT, nullable: true };
  },
  lower: ([value, start, end, count = ''], _call, lowering) =>
    lowering.share(
      [value, start, end, count],
      (x, from, to, n) => `CASE
        WHEN ${n} <= 0 OR ${n} = ${2n ** 63n - 1n} OR isnan(${x}) OR ${from} = ${to} THEN NULL
        WHEN NOT coalesce(isfinite(${from}) AND isfinite(${to}) AND ${n} IS NOT NULL, FALSE) THEN NULL
        WHEN if(${from} < ${to}, ${x} < ${from}, ${x} > ${from}) THEN 0
        WHEN if(${from} < ${to}, ${x} >= ${to}, ${x} <= ${to}) THEN ${n} + 1
        ELSE TRY_CAST(trunc(${n} * (${x} - ${from}) / (${to} - ${from})) AS BIGINT) + 1 END`,
    ),
};

export const maths: FunctionTable = {
  e: constant(Math.E),
  pi: constant(Math.PI),
  sqrt: nanWhere(
    (x) => `${x} < 0`,
    (x) => `sqrt(${x})`,
  ),
  cbrt: inHost('cbrt', Math.cbrt),
  hypot: inHost('hypot', hypotenuse, 2),
  pow: plainlyNamed(power),
  power,
  exp: ofDouble((x) => `exp(${x})`),
  expm1: inHost('expm1', Math.expm1),
  ln: plainlyNamed(logarithm((x) => `ln(${x})`)),
  log2: logarithm((x) => `ln(${x}) / ln(2)`),
  log10: logarithm((x) => `log10(${x})`),
  log1p: inHost('log1p', (x) => (x <= -1 ? null : Math.log1p(x))),
  log: {
    kind: 'macro',
    arity: [1, 2],
    label: (args) => `LOG(${args.length === 1 ? 'E(), ' : ''}${args.join(', ')})`,
    expand: (args, site) => site.call(args.length === 1 ? 'ln' : '$logarithm', ...args),
  },
  $logarithm: simple({
    takes: [DOUBLE, DOUBLE],
    returns: DOUBLE,
    nullable: true,
    sql: ([givenBase, value], lowering) =>
      lowering.share(
        [givenBase, value],
        (base, x) => `CASE WHEN ${base} > 0 AND ${x} > 0 THEN ln(${x}) / ln(${base}) END`,
      ),
  }),
  sin: periodic((x) => `sin(${x})`),
  cos: periodic((x) => `cos(${x})`),
  tan: periodic((x) => `tan(${x})`),
  csc: periodic((x) => `1 / sin(${x})`),
  sec: periodic((x) => `1 / cos(${x})`),
  cot: periodic((x) => `1 / tan(${x})`),
  asin: inverse('asin'),
  acos: inverse('acos'),
  atan: ofDouble((x) => `atan(${x})`),
  // Adding zero makes a negative zero positive.
  atan2: ofTwoDoubles((y, x) => `atan2(${y} + 0.0, ${x} + 0.0)`),
  sinh: inHost('sinh', Math.sinh),
  cosh: inHost('cosh', Math.cosh),
  tanh: inHost('tanh', Math.tanh),
  asinh: inHost('asinh', Math.asinh),
  acosh: inHost('acosh', Math.acosh),
  atanh: inHost('atanh', (x) => 0.5 * (Math.log1p(x) - Math.log1p(-x))),
  degrees: scaled(180 / Math.PI),
  radians: scaled(Math.PI / 180),
  sign: plainlyNamed(signum),
  signum,
  rint: plainlyNamed(ofDouble((x) => `if(abs(${x} - trunc(${x})) = 0.5, 2 * round(${x} / 2), round(${x}))`)),
  factorial: simple({
    takes: [INT],
    returns: BIGINT,
    nullable: true,
    sql: ([count], lowering) =>
      lowering.share([count], (n) => `CASE WHEN ${n} BETWEEN 0 AND 20 THEN factorial(${n}) END`),
  }),
  width_bucket: widthBucket,
  /** The months or the microseconds of an interval. */
  $interval_units: {
    kind: 'scalar',
    arity: [1, 1],
    bind: (args) => ({ args, type: DOUBLE }),
    lower: ([units]) => units,
  },
  isnan: {
    kind: 'scalar',
    arity: [1, 1],
    bind: ([x], site) => ({ args: [expectType(x, [DOUBLE, FLOAT], site)], type: BOOLEAN, nullable: false }),
    lower: ([x]) => `coalesce(isnan(${x}), FALSE)`,
  },
};
