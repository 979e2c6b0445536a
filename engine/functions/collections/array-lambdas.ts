/** The functions that apply a lambda to the elements of arrays. */
import type { Expr } from '../../plan/expressions.ts';
import { arrayOf, BIGINT, BOOLEAN, type DataType, INT, sameType } from '../../plan/types.ts';
import type { FunctionTable, Lowering, ScalarFunction } from '../definition.ts';
import { quotedType, wrongType } from '../signatures.ts';
import { canRaise, once, type Sql, typed, typeSql, unlessNull } from '../sql-text.ts';
import { elementOf, expectArray } from './arguments.ts';
import { applied, expectPredicate, lambdaLabel, lambdaLabels, returning } from './lambda-arguments.ts';
import { VARIABLE_LABEL } from './lambda-arguments.ts';
import { at, filtered, folded, hasNull, lambdaSql, transformed } from './list-sql.ts';

const overElements = {
  kind: 'scalar',
  arity: [2, 2],
  label: (args, name, given) => `${name}(${lambdaLabels(args, given, [0, 1])})`,
} as const satisfies Partial<ScalarFunction>;

/** A function whose lambda takes an element and, if it wants, the element's index. */
function indexed(over: typeof transformed, bind: ScalarFunction['bind']): ScalarFunction {
  return {
    ...overElements,
    lambdaTypes: (index, count, [array], site) =>
      index === 1 ? [expectArray(array, site), INT].slice(0, count) : undefined,
    bind,
    lower: (args, call, lowering) =>
      over(args[0], lowering, (element, position) =>
        applied(1, args, call, lowering)(element, typed(`${position} - 1`, INT)),
      ),
  };
}

/** Whether the test holds for some element. If it can fail, it is not applied past the first for which it holds. */
function anyPasses(list: Sql, test: Sql, lowering: Lowering): Sql {
  if (!canRaise(test)) {
    const anyTrue = (results: Sql) => `(list_contains(${results}, TRUE) OR nullif(${hasNull(results)}, TRUE))`;
    return once(`list_transform(${list}, ${test})`, lowering, anyTrue);
  }

  // Folding over positions, with the answer so far as 0 or 1, keeps to one type, which is several times quicker.
  return once(list, lowering, (array) => {
    const passes = (position: Sql) => at(`list_transform([${at(array, position)}], ${test})`, '1');
    const step = (found: Sql, position: Sql) =>
      `CASE WHEN ${found} = 1 THEN 1 ELSE ${typed(`(${found} = 1 OR ${passes(position)})`, BIGINT)} END`;
    const fold = { initial: '0', stateType: BIGINT, elementType: BIGINT, step };
    return `(${folded(`generate_series(1, len(${array}))`, lowering, fold)} = 1)`;
  });
}

/** All elements pass if there is none that does not. */
function quantifier(negation: '' | 'NOT'): ScalarFunction {
  return {
    ...overElements,
    lambdaTypes: (index, _count, [array], site) => (index === 1 ? [expectArray(array, site)] : undefined),
    bind([array, test], site) {
      expectArray(array, site);
      return { args: [array, expectPredicate(test, site)], type: BOOLEAN };
    },
    lower(args, call, lowering) {
      const test = lambdaSql(lowering, (element) => `${negation} ${applied(1, args, call, lowering)(element)}`);
      return `(${negation} ${anyPasses(args[0], test, lowering)})`;
    },
  };
}

/** Whether the types differ at most in the names of their fields. */
function sameShape(a: DataType, b: DataType): boolean {
  return (
    sameType(a, b) || (a.kind === b.kind && ['array', 'map', 'struct'].includes(a.kind) && typeSql(a) === typeSql(b))
  );
}

const aggregate: ScalarFunction = {
  kind: 'scalar',
  arity: [3, 4],
  label(args, name, given) {
    const identity = args.length === 3 ? `, ${lambdaLabel(VARIABLE_LABEL, 1)}` : '';
    return `${name}(${lambdaLabels(args, given, [0, 0, 2, 1])}${identity})`;
  },
  lambdaTypes(index, _count, [array, initial], site) {
    if (index < 2) return undefined;
    return index === 2 ? [initial.type, expectArray(array, site)] : [initial.type];
  },
  bind([array, initial, merge, ...finish], site) {
    expectArray(array, site);
    if (merge.type.kind !== 'void' && !sameShape(merge.type, initial.type)) {
      throw wrongType(merge, `a function that gives the type of the initial value, ${quotedType(initial.type)},`, site);
    }
    const args: Expr[] = [array, initial, returning(merge, initial.type), ...finish];
    return { args, type: (finish[0] ?? initial).type, nullable: true };
  },
  lower(args, call, lowering) {
    const [list, initial] = args;
    const fold = {
      initial,
      stateType: call.args[1]?.type ?? call.type,
      elementType: elementOf(call.args[0]),
      step: applied(2, args, call, lowering),
    };
    if (args.length === 3) return folded(list, lowering, fold);

    return lowering.share([list], (array) =>
      unlessNull([array], once(folded(array, lowering, fold), lowering, applied(3, args, call, lowering))),
    );
  },
};

export const arrayLambdas: FunctionTable = {
  transform: indexed(transformed, (args, site) => {
    expectArray(args[0], site);
    return { args, type: arrayOf(args[1].type), nullable: args[0].nullable };
  }),
  filter: indexed(filtered, ([array, test], site) => ({
    type: arrayOf(expectArray(array, site)),
    args: [array, expectPredicate(test, site)],
    nullable: array.nullable,
  })),
  exists: quantifier(''),
  forall: quantifier('NOT'),
  aggregate,
  reduce: aggregate,
  zip_with: {
    kind: 'scalar',
    arity: [3, 3],
    label: (args, name, given) => `${name}(${lambdaLabels(args, given, [0, 0, 2])})`,
    lambdaTypes: (index, _count, arrays, site) =>
      index === 2 ? arrays.map((arg) => expectArray(arg, site)) : undefined,
    bind(args, site) {
      const arrays = args.slice(0, 2);
      for (const array of arrays) expectArray(array, site);
      return { args, type: arrayOf(args[2].type), nullable: arrays.some((array) => array.nullable) };
    },
    lower: (args, call, lowering) =>
      lowering.share([args[0], args[1]], (left, right) => {
        const combine = (pair: Sql) =>
          applied(2, args, call, lowering)(`struct_extract(${pair}, 1)`, `struct_extract(${pair}, 2)`);
        return unlessNull([left, right], transformed(`list_zip(${left}, ${right})`, lowering, combine));
      }),
  },
};
