import { located } from '../../errors/error.ts';
import type { JoinClause, Query, TableAlias } from '../../sql/syntax.ts';
import { withCommonTables } from './common-tables.ts';
import { analysisError } from './errors.ts';
import { lateralView } from './generators.ts';
import { joinLateral, joinRelations } from './join.ts';
import { ascending, hinted, repartition, sample } from './layout.ts';
import { inlineTable } from './leaves.ts';
import { limitResult, orderResult } from './over-result.ts';
import { aliased, type Environment, type Relation } from './relation.ts';
import { pivot, unpivot } from './reshaping.ts';
import { analyzeSelect } from './select.ts';
import { combine } from './set-operation.ts';
import { tableFunction, tableFunctionError } from './table-functions.ts';

/** The relation, with the hint that its SELECT has for a table of this name. */
function underHint(relation: Relation, name: string | undefined, { hints }: Environment): Relation {
  const hint = hints?.wanted.get(name?.toLowerCase() ?? '');
  if (!hint) return relation;
  hints?.met.add(name?.toLowerCase() ?? '');
  return hinted(relation, hint);
}

function analyzeAlias({ input: source, name, columns, position }: TableAlias, environment: Environment): Relation {
  const input = analyzeQuery(source, { ...environment, hints: undefined });
  const { length } = input.scope.visible;
  if (columns && columns.length !== length && source.kind === 'table-function') {
    throw tableFunctionError(
      'NUM_TABLE_VALUE_ALIASES_MISMATCH',
      { names: columns.length, columns: length },
      { position },
    );
  }
  if (columns && columns.length !== length && source.kind === 'values') {
    throw analysisError(
      'INVALID_INLINE_TABLE.NUM_COLUMNS_MISMATCH',
      { row: 1, expected: columns.length, found: length },
      { position },
    );
  }
  return underHint(aliased(input, name === undefined ? [] : [name], columns), name, environment);
}

function analyzeJoin(query: JoinClause, environment: Environment): Relation {
  const left = analyzeQuery(query.left, environment);
  if (query.lateral) return joinLateral(left, query, environment);
  return joinRelations(query.type, left, analyzeQuery(query.right, environment), query.criteria, environment);
}

function analyzeNode(query: Query, environment: Environment): Relation {
  const analyze = (part: Query) => analyzeQuery(part, environment);

  switch (query.kind) {
    case 'select':
      return analyzeSelect(query, environment);
    case 'table':
      return underHint(environment.table(query), query.name.at(-1), environment);
    case 'table-function':
      return tableFunction(query, environment);
    case 'values':
      return inlineTable(query, environment);
    case 'table-alias':
      return analyzeAlias(query, environment);
    case 'join':
      return analyzeJoin(query, environment);
    case 'set-operation':
      return combine(analyze(query.left), analyze(query.right), query, environment);
    case 'order-by':
      return orderResult(analyze(query.input), query.items, environment, { local: !query.global });
    case 'distribute-by':
      return repartition(
        analyze(query.input),
        { scheme: 'hash', count: undefined, keys: query.keys.map(ascending) },
        environment,
      );
    case 'limit':
      return limitResult(analyze(query.input), query, environment);
    case 'with':
      return analyzeQuery(query.body, withCommonTables(query, environment));
    case 'sample':
      return sample(analyze(query.input), [0, query.fraction], query.seed, query.position);
    case 'lateral-view':
      return lateralView(analyze(query.input), query, environment);
    case 'pivot':
      return pivot(analyze(query.input), query, environment);
    case 'unpivot':
      return unpivot(analyze(query.input), query, environment);
  }
}

/** Looks up every name in a query and gives every expression its type. */
export function analyzeQuery(query: Query, environment: Environment): Relation {
  return located(query.position, () => analyzeNode(query, environment));
}
