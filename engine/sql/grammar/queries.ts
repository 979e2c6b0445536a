import type { CommonTable, Expression, GroupBy, GroupingItem, GroupingSet, Hint, Query, Select } from '../syntax.ts';
import type { SetOperation, WindowSpec } from '../syntax.ts';
import { K, Name, T } from '../tokens.ts';
import type { Rule } from './base.ts';
import { RelationGrammar } from './relations.ts';

type Continues = Rule<Query, [Query]>;
type NestedGrouping = Extract<GroupingItem, { kind: 'sets' }>['items'][number];

/** A WINDOW clause that follows ORDER BY belongs to the SELECT before that. */
function withWindows(query: Query, windows: NonNullable<Select['windows']>): Query {
  if (query.kind === 'select') return { ...query, windows: [...(query.windows ?? []), ...windows] };
  return query.kind === 'order-by' || query.kind === 'distribute-by'
    ? { ...query, input: withWindows(query.input, windows) }
    : query;
}

/** Queries: WITH, set operations, SELECT and the clauses that order and cut its result. */
export abstract class QueryGrammar extends RelationGrammar {
  protected readonly query: Rule<Query> = this.RULE('query', (): Query => {
    const common = this.OPTION(() => this.SUBRULE(this.withClause));
    const body = this.SUBRULE(this.organized, { ARGS: [this.SUBRULE(this.unions)] });
    return common ? { kind: 'with', ...common, body } : body;
  });

  protected readonly withClause = this.RULE('withClause', () => {
    const position = this.here();
    this.CONSUME(K.WITH);
    const recursive = this.OPTION({ GATE: () => !this.ahead(2, K.AS, T.Open), DEF: () => this.CONSUME(K.RECURSIVE) });
    return { recursive: recursive !== undefined, tables: this.commaSeparated(0, this.commonTable), position };
  });

  private readonly commonTable: Rule<CommonTable> = this.RULE('commonTable', () => {
    const name = this.SUBRULE(this.identifier);
    const columns = this.OPTION({ GATE: () => !this.queryAhead(2), DEF: () => this.SUBRULE(this.identifiers) });
    const levelLimit = this.OPTION2({
      GATE: () => ['MAX', 'RECURSION', 'LEVEL'].every((word, index) => this.LA(index + 1).image.toUpperCase() === word),
      DEF: () => {
        for (const index of [3, 4, 5]) this.consume(index, Name);
        return this.SUBRULE(this.number);
      },
    });
    this.accept(1, K.AS);
    return { name, columns, levelLimit, query: this.SUBRULE(this.subquery) };
  });

  private readonly unions: Rule<Query> = this.RULE('unions', () =>
    this.setOperations(this.intersections, K.UNION, K.EXCEPT, K.MINUS),
  );

  private readonly intersections: Rule<Query> = this.RULE('intersections', () =>
    this.setOperations(this.simpleQuery, K.INTERSECT),
  );

  private setOperations(operand: Rule<Query>, ...words: (typeof K)['UNION'][]): Query {
    let left = this.SUBRULE(operand);
    this.MANY(() => {
      const position = this.here();
      const { tokenType } = this.oneOf(0, ...words);
      const all = this.OPTION(() => this.oneOf(1, K.ALL, K.DISTINCT))?.tokenType === K.ALL;
      const operator: SetOperation['operator'] =
        tokenType === K.UNION ? 'union' : tokenType === K.INTERSECT ? 'intersect' : 'except';
      left = { kind: 'set-operation', operator, all, left, right: this.SUBRULE1(operand), position };
    });
    return left;
  }

  private readonly simpleQuery: Rule<Query> = this.RULE('simpleQuery', () =>
    this.choose<Query>(0, [
      { ALT: () => this.SUBRULE(this.select) },
      { ALT: () => this.SUBRULE(this.subquery) },
      { ALT: () => this.SUBRULE(this.aliased, { ARGS: [this.SUBRULE(this.inlineTable)] }) },
      {
        ALT: () => {
          this.CONSUME(K.TABLE);
          return this.SUBRULE(this.tableName);
        },
      },
      {
        ALT: () => {
          this.CONSUME(K.FROM);
          const from = this.SUBRULE(this.from);
          const select = this.OPTION(() => this.SUBRULE1(this.select));
          return select ? { ...select, from } : from;
        },
      },
    ]),
  );

  private readonly select: Rule<Select> = this.RULE('select', (): Select => {
    const position = this.here();
    this.CONSUME(K.SELECT);
    const hints = this.SUBRULE(this.hints);
    const quantifier = this.OPTION({
      GATE: () => !this.ahead(2, T.Comma, K.FROM),
      DEF: () => this.oneOf(0, K.DISTINCT, K.ALL),
    });
    const items = this.commaSeparated(0, this.namedExpression);

    const from = this.OPTION1(() => {
      this.CONSUME(K.FROM);
      return this.SUBRULE(this.from);
    });
    const where = this.OPTION2(() => this.SUBRULE(this.where));
    const groupBy = this.OPTION3(() => this.SUBRULE(this.groupBy));
    const having = this.OPTION4(() => {
      this.CONSUME(K.HAVING);
      return this.SUBRULE(this.expression);
    });
    const windows = this.OPTION5(() => this.SUBRULE(this.windowClause));
    const qualify = this.OPTION6(() => {
      this.CONSUME(K.QUALIFY);
      return this.SUBRULE1(this.expression);
    });

    const distinct = quantifier?.tokenType === K.DISTINCT;
    return { kind: 'select', hints, distinct, items, from, where, groupBy, having, windows, qualify, position };
  });

  private readonly hints: Rule<Hint[]> = this.RULE('hints', () => {
    const hints: Hint[] = [];
    this.MANY(() => {
      this.CONSUME(T.HintStart);
      this.AT_LEAST_ONE(() => {
        const name = this.SUBRULE(this.identifier);
        const args = this.OPTION(() => this.bracketed(0, () => this.commaSeparated(0, this.expression)));
        hints.push({ name, args: args ?? [] });
        this.accept(1, T.Comma);
      });
      this.CONSUME(T.HintEnd);
    });
    return hints;
  });

  private readonly windowClause: Rule<NonNullable<Select['windows']>> = this.RULE('windowClause', () => {
    this.CONSUME(K.WINDOW);
    return this.commaSeparated(0, this.namedWindow);
  });

  private readonly namedWindow: Rule<{ name: string; spec: WindowSpec }> = this.RULE('namedWindow', () => {
    const name = this.SUBRULE(this.identifier);
    this.CONSUME(K.AS);
    return { name, spec: this.SUBRULE(this.windowSpec) };
  });

  private readonly groupBy: Rule<GroupBy> = this.RULE('groupBy', () => {
    this.CONSUME(K.GROUP);
    this.CONSUME(K.BY);
    const items = this.commaSeparated(0, this.groupingItem);
    const keys = this.ACTION(() => items.flatMap((item) => (item.kind === 'key' ? [item.expression] : [])));

    const suffixed = this.OPTION({
      GATE: () => keys.length === items.length,
      DEF: () =>
        this.choose<GroupBy>(0, [
          { ALT: () => ({ items: [this.SUBRULE(this.groupingSets)], declared: keys }) },
          {
            ALT: () => {
              this.CONSUME(K.WITH);
              const kind = this.oneOf(1, K.ROLLUP, K.CUBE).tokenType === K.ROLLUP ? 'rollup' : 'cube';
              return this.ACTION(() => ({ items: [{ kind, sets: keys.map((key) => [key]) }] }));
            },
          },
        ]),
    });
    return suffixed ?? { items };
  });

  private readonly groupingItem: Rule<GroupingItem> = this.RULE('groupingItem', () =>
    this.choose<GroupingItem>(0, [
      { GATE: () => this.atAnalytics(), ALT: () => this.SUBRULE(this.groupingAnalytics) },
      { ALT: () => ({ kind: 'key', expression: this.SUBRULE(this.expression) }) },
    ]),
  );

  private atAnalytics(): boolean {
    return this.at(K.GROUPING, K.SETS) || (this.ahead(1, K.ROLLUP, K.CUBE) && this.ahead(2, T.Open));
  }

  private readonly groupingAnalytics: Rule<GroupingItem> = this.RULE('groupingAnalytics', () =>
    this.choose<GroupingItem>(0, [
      { ALT: () => this.SUBRULE(this.groupingSets) },
      {
        ALT: () => ({
          kind: this.oneOf(1, K.ROLLUP, K.CUBE).tokenType === K.ROLLUP ? 'rollup' : 'cube',
          sets: this.bracketed(0, () => this.commaSeparated(0, this.groupingSet)),
        }),
      },
    ]),
  );

  private readonly groupingSets: Rule<GroupingItem> = this.RULE('groupingSets', (): GroupingItem => {
    this.CONSUME(K.GROUPING);
    this.CONSUME(K.SETS);
    return { kind: 'sets', items: this.bracketed(0, () => this.commaSeparated(0, this.nestedGrouping)) };
  });

  private readonly nestedGrouping: Rule<NestedGrouping> = this.RULE('nestedGrouping', () =>
    this.choose<NestedGrouping>(0, [
      { GATE: () => this.atAnalytics(), ALT: () => this.SUBRULE(this.groupingAnalytics) },
      { ALT: () => ({ kind: 'set', set: this.SUBRULE(this.groupingSet) }) },
    ]),
  );

  private readonly groupingSet: Rule<GroupingSet> = this.RULE('groupingSet', () =>
    this.choose<GroupingSet>(0, [
      { GATE: () => this.at(T.Open, T.Close), ALT: () => this.bracketed(0, () => []) },
      {
        ALT: () => {
          const key = this.SUBRULE(this.expression);
          return key.kind === 'row' ? key.items : [key];
        },
      },
    ]),
  );

  private readonly organized: Continues = this.RULE('organized', (body: Query): Query => {
    let input = body;
    const position = this.here();

    this.OPTION(() => {
      const cluster = this.oneOf(0, K.CLUSTER, K.DISTRIBUTE).tokenType === K.CLUSTER;
      this.CONSUME(K.BY);
      const keys = this.commaSeparated(0, this.expression);
      input = { kind: 'distribute-by', input, keys, position };
      const items = keys.map((expression) => ({ expression, descending: false }));
      if (cluster) input = { kind: 'order-by', input, items, global: false, position };
    });
    this.OPTION1(() => {
      const global = this.ACTION(() => this.at(K.ORDER));
      input = { kind: 'order-by', input, items: this.SUBRULE(this.orderBy), global, position };
    });

    this.OPTION4(() => {
      const windows = this.SUBRULE(this.windowClause);
      this.ACTION(() => (input = withWindows(input, windows)));
    });

    const limit = this.OPTION2(() => {
      this.CONSUME(K.LIMIT);
      const all = this.ACTION(() => this.at(K.ALL));
      const count = this.SUBRULE(this.expression);
      return all ? { all } : { count };
    });
    const offset = this.OPTION3((): Expression => {
      this.CONSUME(K.OFFSET);
      return this.SUBRULE1(this.expression);
    });
    return limit || offset ? { kind: 'limit', input, ...limit, offset, position } : input;
  });
}
