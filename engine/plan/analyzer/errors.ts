import { errorTable } from '../../errors/error.ts';

export function quotedName(parts: readonly string[]): string {
  return parts.map((part) => `\`${part.replaceAll('`', '``')}\``).join('.');
}

export const analysisError = errorTable({
  'UNRESOLVED_COLUMN.WITH_SUGGESTION': (p: { name: string; nearest: string[] }) =>
    `There is no column ${p.name}. Did you mean one of these? [${p.nearest.join(', ')}]`,
  'UNRESOLVED_COLUMN.WITHOUT_SUGGESTION': (p: { name: string }) => `There is no column ${p.name}.`,
  AMBIGUOUS_REFERENCE: (p: { name: string; candidates: string[] }) =>
    `The name ${p.name} is ambiguous; it could be: [${p.candidates.join(', ')}].`,
  AMBIGUOUS_COLUMN_REFERENCE: (p: { name: string }) =>
    `Column ${p.name} is on both sides of a join. Give each side an alias, and name the column as "alias.column".`,
  'MISSING_ATTRIBUTES.RESOLVED_ATTRIBUTE_MISSING_FROM_INPUT': (p: { name: string }) =>
    `Column ${p.name} belongs to another DataFrame.`,
  CANNOT_RESOLVE_STAR_EXPAND: (p: { name: string }) => `Cannot expand ${p.name}.*: it is neither a table nor a struct.`,
  INVALID_USAGE_OF_STAR_WITH_TABLE_IDENTIFIER_IN_COUNT: () =>
    'count cannot take table.*. Use count(*), or list the columns.',
  INVALID_USAGE_OF_STAR_OR_REGEX: () => 'A * cannot stand here.',
  'INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION': () => 'A lambda cannot stand here.',
  'INVALID_LAMBDA_FUNCTION_CALL.DUPLICATE_ARG_NAMES': () => 'The parameters of a lambda must have different names.',
  'INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH': (p: { expected: number; given: number }) =>
    `The lambda has ${p.given} parameters, but the function passes ${p.expected}.`,
  UNRESOLVED_ROUTINE: (p: { name: string; hint: string }) => `There is no function ${p.name}.${p.hint}`,
  'INVALID_SQL_SYNTAX.FUNCTION_WITH_UNSUPPORTED_SYNTAX': (p: { name: string; clause: string }) =>
    `The function ${p.name} does not take ${p.clause}.`,
  INVALID_TYPED_LITERAL: (p: { type: string; text: string }) => `'${p.text}' is not a valid ${p.type}.`,
  UNSUPPORTED_TYPED_LITERAL: (p: { type: string }) =>
    `There are no literals of type "${p.type}". There are DATE, TIMESTAMP, TIMESTAMP_NTZ, TIMESTAMP_LTZ and X.`,
  UNBOUND_SQL_PARAMETER: (p: { name: string }) => `The parameter ${p.name} was given no value.`,
  'DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN': (p: { text: string; type: string }) =>
    `The condition "${p.text}" is of type ${p.type}, not "BOOLEAN".`,
  'DATATYPE_MISMATCH.INVALID_ORDERING_TYPE': (p: { type: string }) => `Values of type ${p.type} have no order.`,
  JOIN_CONDITION_IS_NOT_BOOLEAN_TYPE: (p: { text: string; type: string }) =>
    `The join condition "${p.text}" is of type ${p.type}, not "BOOLEAN".`,
  UNRESOLVED_USING_COLUMN_FOR_JOIN: (p: { name: string; side: string; columns: string[] }) =>
    `The ${p.side} side of the join has no column ${p.name}. It has [${p.columns.join(', ')}].`,
  INVALID_WHERE_CONDITION: (p: { text: string }) =>
    `The condition "${p.text}" holds an aggregate. Use HAVING to test the result of one.`,
  UNSUPPORTED_EXPR_FOR_OPERATOR: (p: { text: string; place: string }) => `"${p.text}" cannot stand in ${p.place}.`,
  NESTED_AGGREGATE_FUNCTION: () => 'An aggregate cannot hold another. Compute the inner one in a subquery.',
  GROUP_BY_AGGREGATE: (p: { text: string }) => `GROUP BY cannot hold an aggregate, such as "${p.text}".`,
  GROUP_BY_POS_AGGREGATE: (p: { position: number }) => `GROUP BY ${p.position} refers to an aggregate.`,
  GROUP_BY_POS_OUT_OF_RANGE: (p: { position: number; count: number }) =>
    `GROUP BY position ${p.position} is not in the select list, which has ${p.count} columns.`,
  ORDER_BY_POS_OUT_OF_RANGE: (p: { position: number; count: number }) =>
    `ORDER BY position ${p.position} is not in the select list, which has ${p.count} columns.`,
  NUM_COLUMNS_MISMATCH: (p: { operator: string; left: number; right: number }) =>
    `${p.operator} needs the same number of columns on each side, but has ${p.left} and ${p.right}.`,
  INCOMPATIBLE_COLUMN_TYPE: (p: { operator: string; position: number; left: string; right: string }) =>
    `In ${p.operator}, column ${p.position} is ${p.left} on one side and ${p.right} on the other.`,
  'INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH': (p: { row: number; expected: number; found: number }) =>
    `Row ${p.row} of VALUES has ${p.found} columns, not ${p.expected}.`,
  'INVALID_INLINE_TABLE.INCOMPATIBLE_TYPES_IN_INLINE_TABLE': (p: { position: number }) =>
    `Column ${p.position} of VALUES holds values of incompatible types.`,
  ASSIGNMENT_ARITY_MISMATCH: (p: { names: number; columns: number }) =>
    `There are ${p.names} names for ${p.columns} columns.`,
  'INVALID_LIMIT_LIKE_EXPRESSION.DATA_TYPE': (p: { clause: string; type: string }) =>
    `${p.clause} takes an "INT", not ${p.type}.`,
  'INVALID_LIMIT_LIKE_EXPRESSION.IS_NULL': (p: { clause: string }) => `${p.clause} cannot be NULL.`,
  'INVALID_LIMIT_LIKE_EXPRESSION.IS_NEGATIVE': (p: { clause: string; value: number }) =>
    `${p.clause} cannot be negative, as ${p.value} is.`,
  'INVALID_LIMIT_LIKE_EXPRESSION.IS_UNFOLDABLE': (p: { clause: string }) => `${p.clause} takes a constant.`,
  WINDOW_FUNCTION_NOT_ALLOWED_IN_CLAUSE: (p: { clause: string }) =>
    `${p.clause} cannot hold a window function. Use QUALIFY to test the result of one.`,
  QUALIFY_REQUIRES_WINDOW_FUNCTION: () => 'QUALIFY needs a window function, in itself or in the select list.',
  QUALIFY_AGGREGATE_NOT_ALLOWED: () => 'QUALIFY cannot hold an aggregate. Use HAVING to test the result of one.',
  'UNSUPPORTED_GENERATOR.NESTED_IN_EXPRESSIONS': (p: { name: string }) =>
    `The generator ${p.name} cannot be part of an expression. Give it a column of its own.`,
  'UNSUPPORTED_GENERATOR.OUTSIDE_SELECT': (p: { name: string }) =>
    `The generator ${p.name} can stand only in a select list, in FROM, or after LATERAL VIEW.`,
  MULTI_ALIAS_WITHOUT_GENERATOR: () => 'Only a generator can have a list of aliases.',
  'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.AGGREGATE_FUNCTION_MIXED_OUTER_LOCAL_REFERENCES': (p: { text: string }) =>
    `The aggregate "${p.text}" uses columns of both its own query and the outer one.`,
  'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_EXPRESSION_IN_JOIN_CONDITION': () =>
    "A subquery in a join's condition can use columns of only one side.",
  INVALID_LATERAL_JOIN_TYPE: (p: { type: string }) => `A LATERAL join can be inner, left or cross, but not ${p.type}.`,
  INCOMPATIBLE_JOIN_TYPES: () => 'A LATERAL join cannot be NATURAL.',
  'UNSUPPORTED_FEATURE.LATERAL_JOIN_USING': () => 'A LATERAL join cannot have USING.',
  'INVALID_SQL_SYNTAX.LATERAL_WITHOUT_SUBQUERY_OR_TABLE_VALUED_FUNC': () =>
    'LATERAL needs a subquery or a table function.',
  'INVALID_INLINE_TABLE.CANNOT_EVALUATE_EXPRESSION_IN_INLINE_TABLE': (p: { text: string }) =>
    `VALUES takes constants, which "${p.text}" is not.`,
  'UNSUPPORTED_FEATURE.SET_OPERATION_ON_MAP_TYPE': (p: { name: string }) =>
    `Maps have no equality, so column ${p.name} cannot be in DISTINCT, UNION, INTERSECT or EXCEPT.`,
  GROUP_EXPRESSION_TYPE_IS_NOT_ORDERABLE: (p: { type: string }) =>
    `Rows cannot be grouped by a value of type ${p.type}.`,
  'INVALID_LAMBDA_FUNCTION_CALL.PARAMETER_DOES_NOT_ACCEPT_LAMBDA_FUNCTION': () => 'This argument cannot be a lambda.',
  'UNSUPPORTED_FEATURE.LAMBDA_FUNCTION_WITH_AGGREGATE': () =>
    "An aggregate or a window cannot use a lambda's parameter.",
  'INVALID_AGGREGATE_FILTER.NOT_BOOLEAN': () => 'The FILTER of an aggregate must be a condition.',
  'INVALID_AGGREGATE_FILTER.CONTAINS_AGGREGATE': () => 'The FILTER of an aggregate cannot hold an aggregate.',
  'INVALID_AGGREGATE_FILTER.CONTAINS_WINDOW_FUNCTION': () =>
    'The FILTER of an aggregate cannot hold a window function.',
  'INVALID_AGGREGATE_FILTER.NON_DETERMINISTIC': () => 'The FILTER of an aggregate cannot be random.',
  AGGREGATE_FUNCTION_WITH_NONDETERMINISTIC_EXPRESSION: () =>
    'The argument of an aggregate cannot be random. Compute it in a subquery.',
  INVALID_NON_DETERMINISTIC_EXPRESSIONS: () => "A join's condition cannot be random. Compute that part in a subquery.",
  'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.LATERAL_JOIN_CONDITION_NON_DETERMINISTIC': () =>
    "A LATERAL join's condition cannot be random.",
  'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.NON_DETERMINISTIC_LATERAL_SUBQUERIES': () =>
    'A LATERAL subquery cannot be random, unless it is joined with just one row.',
  'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_IN_EXISTS_SUBQUERY': () =>
    'ORDER BY cannot hold an IN or EXISTS subquery. Give it a column in the select list.',
  'UNSUPPORTED_SUBQUERY_EXPRESSION_CATEGORY.UNSUPPORTED_CORRELATED_SCALAR_SUBQUERY': () =>
    'ORDER BY cannot hold a subquery that uses the outer query. Give it a column in the select list.',
  'INVALID_SQL_SYNTAX.REPETITIVE_WINDOW_DEFINITION': () => 'The WINDOW clause defines a name twice.',
  EXCEPT_OVERLAPPING_COLUMNS: () => 'EXCEPT names a column or a field twice, or a field of one that it also names.',
  EXPRESSION_TOO_LARGE: (p: { name: string }) =>
    `With the aliases in it written out, ${p.name} is too large. Compute some of them in a subquery.`,
  UNRESOLVED_ALL_IN_GROUP_BY: () => 'GROUP BY ALL cannot tell what to group by. List the keys.',
  STATEMENT_TOO_DEEP: (p: { limit: number }) => `An expression nests more than ${p.limit} operators deep.`,
});
