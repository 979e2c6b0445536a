import { EOF } from 'chevrotain';

import { unsupported } from '../../errors/error.ts';
import type { CreateView, Statement } from '../statements.ts';
import type { Query, With } from '../syntax.ts';
import { K, Name, T } from '../tokens.ts';
import type { Rule } from './base.ts';
import { QueryGrammar } from './queries.ts';

type SourceClause = Extract<CreateView['definition'], { kind: 'source' }>;

/** The whole grammar. */
export class StatementGrammar extends QueryGrammar {
  readonly statement: Rule<Statement> = this.RULE('statement', () =>
    this.choose<Statement>(0, [
      { GATE: () => this.atInsert(), ALT: () => this.SUBRULE(this.insert) },
      { ALT: () => ({ kind: 'query', query: this.SUBRULE(this.query) }) },
      { ALT: () => this.SUBRULE(this.createView) },
      { ALT: () => this.SUBRULE(this.dropView) },
      { ALT: () => this.SUBRULE(this.describe) },
      { ALT: () => this.SUBRULE(this.explain) },
    ]),
  );

  /** WITH can also come before INSERT. */
  private atInsert(): boolean {
    let distance = 1;
    while (this.at(K.WITH) && !this.ahead(distance, K.INSERT, K.SELECT, EOF)) {
      distance = this.ahead(distance, T.Open) ? this.closing(distance) + 1 : distance + 1;
    }
    return this.ahead(distance, K.INSERT);
  }

  private readonly insert: Rule<Statement> = this.RULE('insert', () => {
    const common = this.OPTION(() => this.SUBRULE(this.withClause));
    const within = (body: Query): Query => (common ? ({ kind: 'with', ...common, body } satisfies With) : body);
    const position = this.here();
    this.CONSUME(K.INSERT);
    const overwrite = this.oneOf(1, K.INTO, K.OVERWRITE).tokenType === K.OVERWRITE;

    return this.choose<Statement>(0, [
      {
        GATE: () => overwrite && this.at(K.DIRECTORY, T.String),
        ALT: () => {
          this.CONSUME(K.DIRECTORY);
          const path = this.SUBRULE(this.string);
          const { format, options } = this.SUBRULE(this.source);
          return { kind: 'insert-directory', path, format, options, query: within(this.SUBRULE(this.query)), position };
        },
      },
      {
        ALT: () => {
          this.accept(1, K.TABLE);
          const target = this.SUBRULE(this.tableName);
          this.ACTION(() => {
            if (this.at(K.PARTITION)) throw unsupported('INSERT with PARTITION', this.here());
          });
          const columns = this.OPTION2({ GATE: () => !this.queryAhead(2), DEF: () => this.SUBRULE(this.identifiers) });
          const byName = this.accept(3, K.BY, K.NAME);
          return {
            kind: 'insert',
            target,
            overwrite,
            columns,
            byName,
            query: within(this.SUBRULE1(this.query)),
            position,
          };
        },
      },
    ]);
  });

  private readonly source: Rule<SourceClause> = this.RULE('source', (): SourceClause => {
    this.CONSUME(K.USING);
    const name = this.SUBRULE(this.qualifiedName);
    const options = this.OPTION(() => {
      this.CONSUME(K.OPTIONS);
      return this.bracketed(0, () => this.commaSeparated(0, this.sourceOption));
    });
    return this.ACTION(() => ({ kind: 'source', format: name.join('.'), options: Object.fromEntries(options ?? []) }));
  });

  private readonly sourceOption: Rule<[string, string]> = this.RULE('sourceOption', (): [string, string] => {
    const key = this.choose(0, [
      { ALT: () => this.SUBRULE(this.qualifiedName) },
      { ALT: () => [this.SUBRULE(this.string)] },
    ]);
    this.accept(0, T.Equals);
    const value = this.choose(1, [
      { ALT: () => this.SUBRULE1(this.string) },
      { ALT: () => this.oneOf(2, T.Number, K.TRUE, K.FALSE).image },
    ]);
    return this.ACTION(() => [key.join('.'), value]);
  });

  private readonly createView: Rule<Statement> = this.RULE('createView', (): Statement => {
    const position = this.here();
    this.CONSUME(K.CREATE);
    const replace = this.accept(0, K.OR, K.REPLACE);
    this.ACTION(() => {
      if (!this.ahead(1, K.TEMP, K.TEMPORARY) || !this.ahead(2, K.VIEW)) {
        throw unsupported('Creating anything but a TEMPORARY VIEW', position);
      }
    });
    this.oneOf(1, K.TEMP, K.TEMPORARY);
    this.CONSUME(K.VIEW);
    const name = this.SUBRULE(this.identifier);
    const columns = this.OPTION1(() => this.SUBRULE(this.identifiers));
    const definition = this.choose<CreateView['definition']>(0, [
      { ALT: () => this.SUBRULE(this.source) },
      {
        ALT: () => {
          this.CONSUME(K.AS);
          return { kind: 'query', query: this.SUBRULE(this.query) };
        },
      },
    ]);
    return { kind: 'create-view', name, replace, columns, definition, position };
  });

  private readonly dropView: Rule<Statement> = this.RULE('dropView', (): Statement => {
    const position = this.here();
    this.CONSUME(K.DROP);
    this.ACTION(() => {
      if (!this.at(K.VIEW)) throw unsupported('Dropping anything but a VIEW', position);
    });
    this.CONSUME(K.VIEW);
    const ifExists = this.accept(0, K.IF, K.EXISTS);
    return { kind: 'drop-view', name: this.SUBRULE(this.identifier), ifExists, position };
  });

  private readonly describe: Rule<Statement> = this.RULE('describe', (): Statement => {
    this.oneOf(1, K.DESC, K.DESCRIBE);
    this.ACTION(() => {
      const manner = this.LA(this.at(K.TABLE) ? 2 : 1).image.toUpperCase();
      if (['EXTENDED', 'FORMATTED', 'FUNCTION'].includes(manner)) throw unsupported(`DESCRIBE ${manner}`, this.here());
    });
    this.OPTION({ GATE: () => this.ahead(2, Name, T.Open), DEF: () => this.oneOf(2, K.QUERY, K.TABLE) });
    const query = this.choose<Query>(0, [
      { GATE: () => this.queryAhead(1) || this.at(T.Open), ALT: () => this.SUBRULE(this.query) },
      { ALT: () => this.SUBRULE(this.tableName) },
    ]);
    return { kind: 'describe', query };
  });

  private readonly explain: Rule<Statement> = this.RULE('explain', (): Statement => {
    this.CONSUME(K.EXPLAIN);
    this.ACTION(() => {
      if (this.at(Name) && !this.queryAhead(1)) throw unsupported(`EXPLAIN ${this.LA(1).image}`, this.here());
    });
    return { kind: 'explain', query: this.SUBRULE(this.query) };
  });

  /** Checking the grammar for ambiguities is slow, so only its test asks for it. */
  constructor({ validate = false } = {}) {
    super(validate);
    this.performSelfAnalysis();
  }
}
