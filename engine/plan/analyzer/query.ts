import { unsupported } from '../../errors/error.ts';
import type { Query, With } from '../../sql/syntax.ts';
import { analysisError, quotedName } from './errors.ts';
import { joinRelations } from './join.ts';
import { inlineTable, tableFunction } from './leaves.ts';
import { limitResult, orderResult } from './over-result.ts';
import { aliased, copyOf, type Environment, type Relation } from './relation.ts';
import { sameName } from './scope.ts';
import { analyzeSelect } from './select.ts';
import { combine } from './set-operation.ts';

/** Each common table sees those before it, and hides any table of its name. */
function withCommonTables({ tables, recursive, position }: With, outer: Environment): Environment {
  if (recursive) throw unsupported('WITH RECURSIVE', position);

  return tables.reduce((environment: Environment, { name, columns, query }, index): Environment => {
    if (tables.slice(0, index).some((earlier) => sameName(earlier.name, name))) {
      throw analysisError('DUPLICATED_CTE_NAMES', { name: quotedName([name]) }, { position });
    }
    const relation = aliased(analyzeQuery(query, environment), [name], columns);
    return {
      ...environment,
      table: (wanted) =>
        wanted.name.length === 1 && sameName(wanted.name.join(), name) ? copyOf(relation) : environment.table(wanted),
    };
  }, outer);
}

/** Looks up every name in a query and gives every expression its type. */
export function analyzeQuery(query: Query, environment: Environment): Relation {
  const analyze = (part: Query) => analyzeQuery(part, environment);

  switch (query.kind) {
    case 'select':
      return analyzeSelect(query, environment);
    case 'table':
      return environment.table(query);
    case 'table-function':
      return tableFunction(query, environment);
    case 'values':
      return inlineTable(query, environment);
    case 'table-alias':
      return aliased(analyze(query.input), query.name === undefined ? [] : [query.name], query.columns);
    case 'join':
      if (query.lateral) throw unsupported('A LATERAL join', query.position);
      return joinRelations(query.type, analyze(query.left), analyze(query.right), query.criteria, environment);
    case 'set-operation':
      return combine(analyze(query.left), analyze(query.right), query);
    case 'order-by':
      if (!query.global) throw unsupported('SORT BY or CLUSTER BY', query.position);
      return orderResult(analyze(query.input), query.items, environment);
    case 'limit':
      return limitResult(analyze(query.input), query, environment);
    case 'with':
      return analyzeQuery(query.body, withCommonTables(query, environment));
    case 'sample':
      throw unsupported('TABLESAMPLE', query.position);
    case 'lateral-view':
    case 'distribute-by':
    case 'pivot':
    case 'unpivot':
      throw unsupported(query.kind.replace('-', ' ').toUpperCase(), query.position);
  }
}
