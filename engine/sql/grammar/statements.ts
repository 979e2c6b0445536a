import { type IToken, NotAllInputParsedException } from 'chevrotain';

import { QueryGrammar } from './queries.ts';

/** The whole grammar, opened up so that a command can have its queries, expressions and types read from where it stands. */
export class StatementGrammar extends QueryGrammar {
  readonly parts = {
    query: () => this.query(),
    withClause: () => this.withClause(),
    expression: () => this.expression(),
    namedExpression: () => this.namedExpression(),
    dataType: () => this.dataType(),
    fields: () => this.fields(),
  };

  /** Checking the grammar for ambiguities is slow, so only its test asks for it. */
  constructor({ validate = false } = {}) {
    super(validate);
    this.performSelfAnalysis();
  }

  /** The token `distance` ahead. At 0, the last one taken. */
  peek(distance: number): IToken {
    return this.LA(distance);
  }

  skip(): void {
    this.SKIP_TOKEN();
  }

  atQuery(distance: number): boolean {
    return this.queryAhead(distance);
  }

  /** Where a part could not be read. That more follows it is no mistake. */
  mistake(): IToken | undefined {
    const error = this.errors.find((found) => !(found instanceof NotAllInputParsedException));
    this.errors = [];
    return error?.token;
  }
}
