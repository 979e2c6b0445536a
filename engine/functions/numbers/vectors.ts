/** Arrays of floats as vectors. One with a NULL in it counts as NULL. */
import { literal } from '../../plan/expressions.ts';
import { type DataType, FLOAT } from '../../plan/types.ts';
import type { FunctionTable, Lowering, ScalarFunction } from '../definition.ts';
import { raise, type Sql, typed } from '../sql-text.ts';
import { expectOneOf } from './arguments.ts';

export const VECTOR: DataType = { kind: 'array', element: FLOAT };

function isComplete(vector: Sql): Sql {
  return `(list_count(${vector}) = len(${vector}))`;
}

function dimensionMismatch(a: Sql, b: Sql): Sql {
  return raise(
    'VECTOR_DIMENSION_MISMATCH',
    'Vectors must have one length, but they have {} and {}.',
    `len(${a})`,
    `len(${b})`,
  );
}

function ofPair(sql: (a: Sql, b: Sql) => Sql): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, 2],
    bind: (args, site) => ({
      args: args.map((arg) => expectOneOf(arg, [VECTOR], site)),
      type: FLOAT,
      nullable: true,
    }),
    lower: ([left, right], _call, lowering) =>
      lowering.share([left, right], (a, b) => {
        const [x, y] = [a, b].map((vector) => withoutNulls(vector, lowering)) as [Sql, Sql];
        return `CASE WHEN len(${a}) <> len(${b}) THEN ${dimensionMismatch(a, b)}
          WHEN ${isComplete(a)} AND ${isComplete(b)} THEN ${sql(x, y)} END`;
      }),
  };
}

/** The kernel refuses a NULL element anywhere in a batch, even in a row that it was not asked about. */
function withoutNulls(vector: Sql, lowering: Lowering): Sql {
  const element = lowering.variable();
  return `list_transform(${vector}, lambda ${element}: coalesce(${element}, 0))`;
}

function normSql(vector: Sql, degree: Sql, lowering: Lowering): Sql {
  const element = lowering.variable();
  const sizes = `list_transform(${vector}, lambda ${element}: coalesce(abs(${element}), 0))`;
  const invalid = raise(
    'INVALID_VECTOR_NORM_DEGREE',
    "A norm's degree must be 1, 2 or infinity, but it is {}.",
    degree,
  );
  const norm = `CASE ${degree} WHEN 1 THEN list_sum(${sizes}) WHEN 2 THEN sqrt(list_inner_product(${sizes}, ${sizes}))
    WHEN 'inf'::FLOAT THEN list_max(${sizes}) ELSE ${invalid} END`;
  return typed(`CASE WHEN ${degree} IS NOT NULL AND ${isComplete(vector)} THEN coalesce(${norm}, 0) END`, FLOAT);
}

function withDegree(type: DataType, sql: (vector: Sql, norm: Sql, lowering: Lowering) => Sql): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [1, 2],
    label: (args, name) => `${name}(${args[0]}, ${args.at(1) ?? '2.0'})`,
    bind: (args, site) => ({
      args: [expectOneOf(args[0], [VECTOR], site), expectOneOf(args.at(1) ?? literal(2, FLOAT), [FLOAT], site)],
      type,
      nullable: true,
    }),
    lower: ([givenVector, givenDegree], _call, lowering) =>
      lowering.share([givenVector, givenDegree], (vector, degree) =>
        lowering.share([normSql(vector, degree, lowering)], (norm) => sql(vector, norm, lowering)),
      ),
  };
}

const product = (a: Sql, b: Sql) => `list_inner_product(${a}, ${b})`;

export const vectors: FunctionTable = {
  vector_inner_product: ofPair(product),
  vector_l2_distance: ofPair((a, b) => `list_distance(${a}, ${b})`),
  vector_cosine_similarity: ofPair(
    (a, b) => `${product(a, b)} / nullif(${typed(`sqrt(${product(a, a)} * ${product(b, b)})`, FLOAT)}, 0)`,
  ),
  vector_norm: withDegree(FLOAT, (_vector, norm) => norm),
  vector_normalize: withDegree(VECTOR, (vector, norm, lowering) => {
    const element = lowering.variable();
    const scaled = `list_transform(${vector}, lambda ${element}: ${element} / ${norm})`;
    return `CASE WHEN ${norm} <> 0 OR len(${vector}) = 0 THEN ${scaled} END`;
  }),
};
