/** Making an array, a map or a struct from its parts. */
import { commonType } from '../../plan/coercion.ts';
import type { Expr } from '../../plan/expressions.ts';
import { arrayOf } from '../../plan/types.ts';
import type { CallSite, FunctionTable, ScalarFunction, Signature } from '../definition.ts';
import { quotedType, unify } from '../signatures.ts';
import { structSql } from '../sql-text.ts';
import { subscriptName } from './arguments.ts';

/** The first of each pair of arguments, and the second of each. */
function unpaired(args: readonly Expr[], site: CallSite): [Expr[], Expr[]] {
  if (args.length % 2 === 1) {
    throw site.error(
      'WRONG_NUM_ARGS.WITHOUT_SUGGESTION',
      `it takes pairs of arguments, but it was given ${args.length}`,
    );
  }
  return [args.filter((_arg, index) => index % 2 === 0), args.filter((_arg, index) => index % 2 === 1)];
}

function arrayOfParts(parts: readonly Expr[], role: 'key' | 'value', site: CallSite): Expr {
  const types = parts.map((part) => part.type);
  if (commonType(types, site.ansi)) return site.call('array', ...parts);

  const problem = `its ${role}s must have one type, but they have ${[...new Set(types.map(quotedType))].join(', ')}`;
  throw site.mismatch(`CREATE_MAP_${role.toUpperCase()}_DIFF_TYPES`, problem);
}

function constantName(arg: Expr, site: CallSite): string {
  const name = arg.type.kind === 'string' ? site.constant(arg) : undefined;
  if (typeof name === 'string') return name;
  throw name === null
    ? site.mismatch('UNEXPECTED_NULL', 'the name of a field cannot be NULL')
    : site.mismatch('CREATE_NAMED_STRUCT_WITHOUT_FOLDABLE_STRING', 'the name of a field must be a constant string');
}

function structSignature(args: readonly Expr[], nameOf: (arg: Expr, index: number) => string): Signature {
  const fields = args.map((arg, index) => ({ name: nameOf(arg, index), type: arg.type, nullable: arg.nullable }));
  return { args, type: { kind: 'struct', fields }, nullable: false };
}

function structOf(bind: ScalarFunction['bind']): ScalarFunction {
  return { kind: 'scalar', arity: [0, Infinity], bind, lower: structSql, fold: (fields) => fields };
}

export const constructors: FunctionTable = {
  array: {
    kind: 'scalar',
    arity: [0, Infinity],
    bind(given, site) {
      const { args, type } = unify(given, site);
      return { args, type: arrayOf(type), nullable: false };
    },
    lower: (elements) => `[${elements.join(', ')}]`,
    fold: (elements) => elements,
  },
  map: {
    kind: 'macro',
    arity: [0, Infinity],
    expand(args, site) {
      const [keys, values] = unpaired(args, site);
      return site.call('map_from_arrays', arrayOfParts(keys, 'key', site), arrayOfParts(values, 'value', site));
    },
  },
  struct: structOf((args, { argumentNames }) =>
    structSignature(args, (arg, index) => argumentNames?.[index] ?? subscriptName(arg) ?? `col${index + 1}`),
  ),
  named_struct: structOf((args, site) => {
    const [names, values] = unpaired(args, site);
    const constants = names.map((name) => constantName(name, site));
    return structSignature(values, (_value, index) => constants[index] ?? '');
  }),
};
