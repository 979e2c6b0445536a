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
  INVALID_USAGE_OF_STAR_OR_REGEX: () => 'A * cannot stand here.',
  'INVALID_LAMBDA_FUNCTION_CALL.NON_HIGHER_ORDER_FUNCTION': () => 'A lambda cannot stand here.',
  'INVALID_LAMBDA_FUNCTION_CALL.DUPLICATE_ARG_NAMES': () => 'The parameters of a lambda must have different names.',
  'INVALID_LAMBDA_FUNCTION_CALL.NUM_ARGS_MISMATCH': (p: { expected: number; given: number }) =>
    `The lambda has ${p.given} parameters, but the function passes ${p.expected}.`,
  UNRESOLVED_ROUTINE: (p: { name: string; hint: string }) => `There is no function ${p.name}.${p.hint}`,
  UNRESOLVABLE_TABLE_VALUED_FUNCTION: (p: { name: string }) => `There is no table function ${p.name}.`,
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
  MISSING_AGGREGATION: (p: { name: string }) =>
    `Column ${p.name} is neither in GROUP BY nor inside an aggregate. Add it to GROUP BY, or aggregate it.`,
  MISSING_GROUP_BY: (p: { name: string }) =>
    `The query has an aggregate and no GROUP BY, so it cannot use column ${p.name} by itself.`,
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
  UNRESOLVED_ALL_IN_GROUP_BY: () => 'GROUP BY ALL cannot tell what to group by. List the keys.',
  STATEMENT_TOO_DEEP: (p: { limit: number }) => `An expression nests more than ${p.limit} operators deep.`,
});
