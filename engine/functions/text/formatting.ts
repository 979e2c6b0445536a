/** Values to text, and text to numbers, by a format. */
import { RingsideError, unsupported } from '../../errors/error.ts';
import { asDecimal } from '../../plan/coercion.ts';
import { cast, type Expr, literal } from '../../plan/expressions.ts';
import { type DataType, decimal, INT, isDatetime, isFloating, isNumeric, STRING } from '../../plan/types.ts';
import { remembering } from '../../values/remembering.ts';
import type { Value } from '../../values/value.ts';
import type { CallSite, FunctionTable, Macro, ScalarFunction } from '../definition.ts';
import { expectConstant, expectNumeric, expectType, literalValue, macro, wrongType } from '../signatures.ts';
import { type DecimalFormat, formatWith, parseDecimalFormat } from './formats/decimal-format.ts';
import { parsePicture, readNumber, writeNumber } from './formats/number-picture.ts';
import { printf } from './formats/printf.ts';
import { isBinary, stringLiteral } from './forms.ts';

/** Java shows no more decimals of a double or a whole number. */
const MOST_DECIMALS = 340;

const pictureOf = remembering(parsePicture);
const decimalFormatOf = remembering(parseDecimalFormat);

function scaleOf(type: DataType | undefined): number {
  return type?.kind === 'decimal' ? type.scale : 0;
}

/** Lowers to a JavaScript function that takes the arguments in whatever types they have. */
function inHost(name: string, run: (values: Value[], types: DataType[]) => Value | undefined, takesNulls = false) {
  const lower: ScalarFunction['lower'] = (args, call, lowering) => {
    const parameters = call.args.map(({ type }) => type);
    const implementation = (...values: Value[]) => run(values, parameters);
    return lowering.host({ name, parameters, returns: call.type, takesNulls, run: implementation }, ...args);
  };
  return lower;
}

const formatString: ScalarFunction = {
  kind: 'scalar',
  arity: [1, Infinity],
  bind([given, ...values], site) {
    const [format, known] = [expectType(given, STRING, site), literalValue(given)];
    if (typeof known === 'string' && known.includes('%0$')) {
      throw site.error('INVALID_PARAMETER_VALUE.ZERO_INDEX', 'arguments count from %1$');
    }
    return { args: [format, ...values], type: STRING, nullable: format.nullable };
  },
  lower: inHost(
    'format_string',
    ([format, ...values], [, ...types]) => (typeof format === 'string' ? printf(format, values, types) : null),
    true,
  ),
};

function withDecimals(count: number): DecimalFormat {
  if (count > MOST_DECIMALS) throw unsupported(`format_number with more than ${MOST_DECIMALS} decimals`);
  return decimalFormatOf(count === 0 ? '#,##0' : `#,##0.${'0'.repeat(count)}`);
}

const formatNumber: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 2],
  bind([value, format], site) {
    if (!isNumeric(value.type) && value.type.kind !== 'void') throw wrongType(value, '"NUMERIC"', site);
    if (!['int', 'string', 'void'].includes(format.type.kind)) throw wrongType(format, '"INT" or "STRING"', site);
    return {
      args: [expectNumeric(value, site), expectType(format, [INT, STRING], site)],
      type: STRING,
      nullable: true,
    };
  },
  lower: inHost('format_number', ([value, given], [type]) => {
    if (typeof given === 'number' && given < 0) return null;
    const format = typeof given === 'string' && given !== '' ? decimalFormatOf(given) : withDecimals(Number(given));
    const number = value as number | bigint;
    return formatWith(
      type && isFloating(type) ? Number(number) : { unscaled: BigInt(number), scale: scaleOf(type) },
      format,
    );
  }),
};

function expectPicture(arg: Expr, site: CallSite): { format: Expr; type: DataType } {
  const written = expectConstant(expectType(arg, STRING, site), 'the format', site);
  const type = typeof written === 'string' ? pictureOf(written).type : decimal(10, 0);
  return { format: literal(written, STRING), type };
}

function toNumber(name: string, otherwise: (text: string, format: string) => null): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, 2],
    bind([text, given], site) {
      const { format, type } = expectPicture(given, site);
      return { args: [expectType(text, STRING, site), format], type, nullable: true };
    },
    lower: inHost(name, (values) => {
      const [text, format] = values as [string, string];
      return readNumber(text, pictureOf(format)) ?? otherwise(text, format);
    }),
  };
}

function expectDecimal(arg: Expr, site: CallSite): Expr {
  const others = { float: decimal(14, 7), double: decimal(30, 15), string: decimal(38, 18), void: decimal(38, 18) };
  const type = asDecimal(arg.type) ?? new Map(Object.entries(others)).get(arg.type.kind);
  if (!type) throw wrongType(arg, '"DECIMAL"', site);
  return cast(arg, type, site.ansi ? 'ansi' : 'legacy');
}

/** The call that `to_char` stands for, where it is another function's. */
function delegateOf(
  [value, format]: readonly [Expr, Expr, ...Expr[]],
  site: CallSite,
): [string, ...Expr[]] | undefined {
  if (isDatetime(value.type) || value.type.kind === 'time') return ['date_format', value, format];
  if (!isBinary(value)) return undefined;

  const written = site.constant(format);
  if (typeof written !== 'string') throw site.error('NON_FOLDABLE_ARGUMENT', 'the format must be a constant string');
  const name = written.toLowerCase().trim();
  if (name === 'base64' || name === 'hex') return [name, value];
  if (name === 'utf-8') return ['decode', value, stringLiteral(name)];
  throw site.error(
    'INVALID_PARAMETER_VALUE.BINARY_FORMAT',
    "the format of a binary value is 'base64', 'hex' or 'utf-8'",
  );
}

const toChar: Macro = macro(
  2,
  (args, site) => site.call(...(delegateOf(args, site) ?? ['$number_to_char', ...args])),
  (labels, written, args, site) => {
    const [name, ...given] = delegateOf(args, site) ?? ['to_char', ...args];
    const shown = written === 'to_varchar' && isBinary(args[0]) ? written : name;
    return `${shown}(${labels.slice(0, given.length).join(', ')})`;
  },
);

export const formatting: FunctionTable = {
  format_string: formatString,
  printf: formatString,
  format_number: formatNumber,

  to_number: toNumber('to_number', (text, format) => {
    const detail = `'${text}' does not have the format '${format}'. Use try_to_number to get NULL instead.`;
    throw new RingsideError('INVALID_FORMAT.MISMATCH_INPUT', detail);
  }),
  try_to_number: toNumber('try_to_number', () => null),
  to_char: toChar,
  to_varchar: toChar,
  $number_to_char: {
    kind: 'scalar',
    arity: [2, 2],
    bind: ([value, format], site) => ({
      args: [expectDecimal(value, site), expectPicture(format, site).format],
      type: STRING,
    }),
    lower: inHost('to_char', ([value, format], [type]) =>
      writeNumber(value as bigint, scaleOf(type), pictureOf(format as string)),
    ),
  },
};
