import type { JoinType } from '../../plan/join-type.ts';
import type { JoinCriteria, Query, TableAlias, TableName } from '../syntax.ts';
import { K, Name, T } from '../tokens.ts';
import type { Rule } from './base.ts';
import { ExpressionGrammar } from './expressions.ts';

type Continues = Rule<Query, [Query]>;

const joinTypes = new Map<unknown, JoinType>([
  [K.LEFT, 'left'],
  [K.RIGHT, 'right'],
  [K.FULL, 'full'],
  [K.SEMI, 'semi'],
  [K.ANTI, 'anti'],
]);

/** What follows FROM. */
export abstract class RelationGrammar extends ExpressionGrammar {
  /** A comma binds as tightly as JOIN does, so both continue what stands to their left. */
  protected readonly from: Rule<Query> = this.RULE('from', () => {
    this.OPTION({
      GATE: () => this.ahead(2, T.Open) || this.at(K.LATERAL, Name, T.Open),
      DEF: () => this.CONSUME(K.LATERAL),
    });
    let input = this.SUBRULE(this.relation);
    this.MANY(() => {
      input = this.choose(0, [
        { ALT: () => this.SUBRULE(this.commaJoin, { ARGS: [input] }) },
        { ALT: () => this.SUBRULE(this.join, { ARGS: [input] }) },
        { ALT: () => this.SUBRULE(this.lateralView, { ARGS: [input] }) },
        { ALT: () => this.SUBRULE(this.pivot, { ARGS: [input] }) },
        { ALT: () => this.SUBRULE(this.unpivot, { ARGS: [input] }) },
      ]);
    });
    return input;
  });

  private readonly commaJoin: Continues = this.RULE('commaJoin', (left: Query): Query => {
    this.CONSUME(T.Comma);
    const lateral = this.accept(0, K.LATERAL);
    return { kind: 'join', type: 'inner', left, lateral, right: this.SUBRULE(this.relation) };
  });

  private readonly join: Continues = this.RULE('join', (left: Query): Query => {
    const position = this.here();
    const natural = this.accept(0, K.NATURAL);
    const first = this.OPTION1(() => this.oneOf(0, K.INNER, K.CROSS, K.LEFT, K.RIGHT, K.FULL, K.SEMI, K.ANTI));
    const second = this.OPTION2({
      GATE: () => first?.tokenType === K.LEFT || (this.at(K.OUTER) && joinTypes.has(first?.tokenType)),
      DEF: () => this.oneOf(1, K.OUTER, K.SEMI, K.ANTI),
    });
    this.CONSUME(K.JOIN);
    const lateral = this.accept(3, K.LATERAL);
    const right = this.SUBRULE(this.relation);
    const criteria = this.OPTION4({ GATE: () => !natural, DEF: () => this.SUBRULE(this.joinCriteria) });

    const type = joinTypes.get(second?.tokenType) ?? joinTypes.get(first?.tokenType) ?? 'inner';
    return { kind: 'join', type, left, right, lateral, criteria: natural ? { kind: 'natural' } : criteria, position };
  });

  private readonly joinCriteria: Rule<JoinCriteria> = this.RULE('joinCriteria', () =>
    this.choose<JoinCriteria>(0, [
      {
        ALT: () => {
          this.CONSUME(K.ON);
          return { kind: 'on', condition: this.SUBRULE(this.expression) };
        },
      },
      {
        ALT: () => {
          this.CONSUME(K.USING);
          return { kind: 'using', columns: this.SUBRULE(this.identifiers) };
        },
      },
    ]),
  );

  private readonly lateralView: Continues = this.RULE('lateralView', (input: Query): Query => {
    const position = this.here();
    this.CONSUME(K.LATERAL);
    this.CONSUME(K.VIEW);
    const outer = this.accept(0, K.OUTER);
    const call = this.SUBRULE(this.functionCall);
    const name = this.OPTION1({ GATE: () => !this.at(K.AS), DEF: () => this.SUBRULE(this.identifier) }) ?? '';
    const columns = this.OPTION2({
      GATE: () => this.atAlias(),
      DEF: () => {
        this.accept(3, K.AS);
        return this.commaSeparated(0, this.identifier);
      },
    });
    return { kind: 'lateral-view', input, call, outer, name, columns: columns ?? [], position };
  });

  private readonly pivot: Continues = this.RULE('pivot', (input: Query) => {
    const position = this.here();
    this.CONSUME(K.PIVOT);
    const pivot = this.bracketed(0, (): Query => {
      const aggregates = this.commaSeparated(0, this.namedExpression);
      this.CONSUME(K.FOR);
      const columns = this.choose(0, [
        { ALT: () => [this.SUBRULE(this.columnName)] },
        { ALT: () => this.bracketed(1, () => this.commaSeparated(1, this.columnName)) },
      ]);
      this.CONSUME(K.IN);
      const values = this.bracketed(2, () => this.commaSeparated(2, this.namedExpression));
      return { kind: 'pivot', input, aggregates, columns, values, position };
    });
    return this.SUBRULE(this.aliased, { ARGS: [pivot] });
  });

  private readonly unpivot: Continues = this.RULE('unpivot', (input: Query) => {
    const position = this.here();
    this.CONSUME(K.UNPIVOT);
    const includeNulls = this.accept(0, K.INCLUDE, K.NULLS);
    this.accept(1, K.EXCLUDE, K.NULLS);
    const unpivot = this.bracketed(0, (): Query => {
      const valueNames = this.choose(0, [
        { ALT: () => [this.SUBRULE(this.identifier)] },
        { ALT: () => this.SUBRULE(this.identifiers) },
      ]);
      this.CONSUME(K.FOR);
      const labelName = this.SUBRULE1(this.identifier);
      this.CONSUME(K.IN);
      const sources = this.bracketed(1, () => this.commaSeparated(0, this.namedExpression));
      return { kind: 'unpivot', input, includeNulls, valueNames, labelName, sources, position };
    });
    return this.SUBRULE(this.aliased, { ARGS: [unpivot] });
  });

  private readonly relation: Rule<Query> = this.RULE('relation', () => {
    const position = this.here();
    const source = this.choose<Query>(0, [
      { GATE: () => this.queryAhead(1), ALT: () => this.SUBRULE(this.inlineTable) },
      {
        GATE: () => this.at(Name, T.Open),
        ALT: () => ({ kind: 'table-function', call: this.SUBRULE(this.functionCall), position }),
      },
      { ALT: () => this.SUBRULE(this.tableName) },
      { GATE: () => this.queryAhead(2), ALT: () => ({ kind: 'table-alias', input: this.SUBRULE(this.subquery) }) },
      { ALT: () => this.bracketed(0, () => this.SUBRULE(this.from)) },
    ]);
    const sampled = this.OPTION(() => this.SUBRULE(this.sample, { ARGS: [source] }));
    return this.SUBRULE(this.aliased, { ARGS: [sampled ?? source] });
  });

  protected readonly tableName: Rule<TableName> = this.RULE('tableName', (): TableName => {
    const position = this.here();
    return { kind: 'table', name: this.SUBRULE(this.qualifiedName), position };
  });

  protected readonly inlineTable: Rule<Query> = this.RULE('inlineTable', (): Query => {
    const position = this.here();
    this.CONSUME(K.VALUES);
    return { kind: 'values', rows: this.commaSeparated(0, this.expression), position };
  });

  protected readonly aliased: Continues = this.RULE('aliased', (input: Query) => {
    const alias = this.OPTION({
      GATE: () => this.atAlias(),
      DEF: (): TableAlias => {
        const position = this.here();
        this.accept(1, K.AS);
        const name = this.SUBRULE(this.identifier);
        return {
          kind: 'table-alias',
          input,
          name,
          columns: this.OPTION2(() => this.SUBRULE(this.identifiers)),
          position,
        };
      },
    });
    return alias ?? input;
  });

  private readonly sample: Continues = this.RULE('sample', (input: Query): Query => {
    const position = this.here();
    this.CONSUME(K.TABLESAMPLE);
    const sample = this.bracketed(0, () =>
      this.choose<Query>(0, [
        {
          GATE: () => this.ahead(this.at(T.Minus) ? 3 : 2, K.PERCENT),
          ALT: () => {
            const percent = (this.accept(1, T.Minus) ? -1 : 1) * this.SUBRULE(this.number);
            this.CONSUME(K.PERCENT);
            return { kind: 'sample', input, fraction: percent / 100, position };
          },
        },
        {
          GATE: () => this.at(K.BUCKET, T.Number),
          ALT: () => {
            this.CONSUME(K.BUCKET);
            const share = this.SUBRULE1(this.number);
            this.CONSUME(K.OUT);
            this.CONSUME(K.OF);
            return { kind: 'sample', input, fraction: share / this.SUBRULE2(this.number), position };
          },
        },
        {
          ALT: () => {
            const count = this.SUBRULE(this.expression);
            this.CONSUME(K.ROWS);
            return { kind: 'limit', input, count, position };
          },
        },
      ]),
    );
    const seed = this.OPTION(() => {
      this.CONSUME(K.REPEATABLE);
      return this.bracketed(1, () => this.SUBRULE3(this.number));
    });
    return sample.kind === 'sample' ? { ...sample, seed } : sample;
  });
}
