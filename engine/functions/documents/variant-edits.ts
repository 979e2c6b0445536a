/** Functions that give a changed copy of a variant. */
import { RingsideError } from '../../errors/error.ts';
import { type Expr, literal, TRUE } from '../../plan/expressions.ts';
import { BOOLEAN, STRING, VARIANT } from '../../plan/types.ts';
import { DUPLICATE_KEY, PATH_MISMATCH, withAppended, withDeleted } from '../../values/variant/edit.ts';
import { withInserted, withoutNulls, withSet } from '../../values/variant/edit.ts';
import { parseVariantPath } from '../../values/variant/path.ts';
import { openVariant, partVariant } from '../../values/variant/text.ts';
import { explicitCast } from '../casts/explicit.ts';
import { withDefaults } from '../defaults.ts';
import type { CallSite, FunctionTable, ScalarFunction } from '../definition.ts';
import { expectConstant, expectExactly } from '../signatures.ts';

const BAD_PATH = 'INVALID_VARIANT_PATH';

function pathOf(text: string, mayBeRoot = false): (string | number)[] {
  if (text === '$' && !mayBeRoot)
    throw new RingsideError(BAD_PATH, 'The path must name a part of the variant, not all of it.');
  return parseVariantPath(text, BAD_PATH);
}

function expectFlag(flag: Expr, site: CallSite): Expr {
  return literal(expectConstant(expectExactly(flag, BOOLEAN, site), 'its last argument', site), BOOLEAN);
}

/** Takes a variant, a path, a value and perhaps a flag. */
function putting(put: typeof withSet, count: 3 | 4, orNull: boolean): ScalarFunction {
  const run = (variant: string, path: string, value: string, flag?: boolean) => {
    try {
      return partVariant(put(openVariant(variant), pathOf(path, put === withAppended), openVariant(value), flag));
    } catch (error) {
      if (orNull && error instanceof RingsideError && [PATH_MISMATCH, DUPLICATE_KEY].includes(error.condition))
        return null;
      throw error;
    }
  };
  const parameters = [VARIANT, STRING, VARIANT, BOOLEAN].slice(0, count);
  return {
    kind: 'scalar',
    arity: [count, count],
    bind([variant, path, value, ...flags], site) {
      const args = [
        expectExactly(variant, VARIANT, site),
        expectExactly(path, STRING, site),
        explicitCast(value, VARIANT, site),
      ];
      return { args: [...args, ...flags.map((flag) => expectFlag(flag, site))], type: VARIANT, nullable: true };
    },
    lower: (args, { name }, lowering) => lowering.host({ name, parameters, returns: VARIANT, run }, ...args),
  };
}

const deleting: ScalarFunction = {
  kind: 'scalar',
  arity: [2, Infinity],
  bind: ([variant, ...paths], site) => ({
    args: [expectExactly(variant, VARIANT, site), ...paths.map((path) => expectExactly(path, STRING, site))],
    type: VARIANT,
  }),
  lower([variant, ...paths], { name }, lowering) {
    const run = (text: string, given: (string | null)[]) =>
      partVariant(
        given.reduce((json, path) => (path === null ? json : withDeleted(json, pathOf(path))), openVariant(text)),
      );
    const parameters = [VARIANT, { kind: 'array', element: STRING }] as const;
    return lowering.host({ name, parameters, returns: VARIANT, run }, variant, `[${paths.join(', ')}]`);
  },
};

const stripping: ScalarFunction = {
  kind: 'scalar',
  arity: [2, 2],
  bind: ([variant, flag], site) => ({
    args: [expectExactly(variant, VARIANT, site), expectFlag(flag, site)],
    type: VARIANT,
  }),
  lower(args, { name }, lowering) {
    const run = (variant: string, inArrays: boolean) => partVariant(withoutNulls(openVariant(variant), inArrays));
    return lowering.host({ name, parameters: [VARIANT, BOOLEAN], returns: VARIANT, run }, ...args);
  },
};

export const variantEdits: FunctionTable = {
  variant_set: withDefaults(putting(withSet, 4, false), TRUE),
  try_variant_set: withDefaults(putting(withSet, 4, true), TRUE),
  variant_insert: putting(withInserted, 3, false),
  try_variant_insert: putting(withInserted, 3, true),
  variant_array_append: putting(withAppended, 3, false),
  try_variant_array_append: putting(withAppended, 3, true),
  variant_delete: deleting,
  variant_strip_nulls: withDefaults(stripping, TRUE),
};
