import { literal } from '../../plan/expressions.ts';
import { BOOLEAN, STRING, VOID } from '../../plan/types.ts';
import { numberLiteral } from '../literals.ts';
import { operator } from '../operators.ts';
import type { Expression, IntervalLiteral, Name as NameSyntax, Query } from '../syntax.ts';
import { K, Name, T } from '../tokens.ts';
import type { Rule } from './base.ts';
import { CallGrammar } from './calls.ts';

const INTERVAL_UNIT = /^(year|month|week|day|hour|minute|(milli|micro|nano)?second)s?$/i;

/** Expressions with no operator at their top: constants, names, CASE and whatever stands in brackets. */
export abstract class PrimaryGrammar extends CallGrammar {
  protected abstract readonly query: Rule<Query>;

  protected readonly primary: Rule<Expression> = this.RULE('primary', () =>
    this.choose<Expression>(0, [
      { GATE: () => true, ALT: () => this.SUBRULE(this.constant) },
      { GATE: () => this.atInterval(), ALT: () => this.SUBRULE(this.interval) },
      { GATE: () => this.at(Name, T.String) && !this.at(K.CASE), ALT: () => this.SUBRULE(this.typedLiteral) },
      { GATE: () => !this.ahead(2, T.Comma, T.Close, K.FROM), ALT: () => this.SUBRULE(this.caseWhen) },
      { GATE: () => this.atLambda(), ALT: () => this.SUBRULE(this.lambda) },
      { GATE: () => this.at(K.EXISTS, T.Open) && this.queryAhead(3), ALT: () => this.SUBRULE(this.exists) },
      { GATE: () => this.at(Name, T.Open) && !this.at(K.FROM), ALT: () => this.SUBRULE(this.call) },
      { GATE: () => !this.at(K.FROM), ALT: () => this.SUBRULE(this.nameOrStar) },
      { GATE: () => this.queryAhead(2), ALT: () => this.SUBRULE(this.scalarSubquery) },
      { ALT: () => this.SUBRULE(this.parenthesized) },
      { ALT: () => this.SUBRULE(this.parameter) },
    ]),
  );

  private readonly constant: Rule<Expression> = this.RULE('constant', (): Expression => {
    const position = this.here();
    const expr = this.choose(0, [
      { ALT: () => literal(this.SUBRULE(this.string), STRING) },
      { ALT: () => literal(this.oneOf(1, K.TRUE, K.FALSE).tokenType === K.TRUE, BOOLEAN) },
      {
        ALT: () => {
          this.CONSUME(K.NULL);
          return literal(null, VOID);
        },
      },
      {
        ALT: () => {
          const sign = this.accept(0, T.Minus) ? '-' : '';
          const { image } = this.CONSUME(T.Number);
          return this.ACTION(() => numberLiteral(sign + image, position));
        },
      },
    ]);
    return { kind: 'resolved', expr, position };
  });

  private readonly typedLiteral: Rule<Expression> = this.RULE('typedLiteral', (): Expression => {
    const position = this.here();
    return { kind: 'typed-literal', type: this.SUBRULE(this.identifier), text: this.SUBRULE(this.string), position };
  });

  /** Whether an amount and a unit of time start `distance` ahead. */
  private intervalPartAhead(distance: number): boolean {
    const amount = distance + (this.ahead(distance, T.Plus, T.Minus) ? 1 : 0);
    return this.ahead(amount, T.Number, T.String) && INTERVAL_UNIT.test(this.LA(amount + 1).image);
  }

  private atInterval(): boolean {
    return this.at(K.INTERVAL) && this.intervalPartAhead(2);
  }

  private readonly interval: Rule<Expression> = this.RULE('interval', (): Expression => {
    const position = this.here();
    const parts: IntervalLiteral['parts'][number][] = [];
    this.CONSUME(K.INTERVAL);
    this.AT_LEAST_ONE({
      GATE: () => this.intervalPartAhead(1),
      DEF: () => {
        const negative = this.OPTION(() => this.oneOf(1, T.Plus, T.Minus))?.tokenType === T.Minus;
        const quoted = this.ACTION(() => this.at(T.String));
        const amount = this.choose(0, [
          { ALT: () => this.CONSUME(T.Number).image },
          { ALT: () => this.SUBRULE(this.string) },
        ]);
        const text = this.ACTION(() => (negative ? `-${amount}`.replace(/^--/, '').replace(/^-\+/, '-') : amount));
        const unit = this.SUBRULE(this.identifier);
        const to = this.OPTION1(() => this.SUBRULE(this.lastUnit));
        parts.push({ text, quoted, unit, to });
      },
    });
    return { kind: 'interval', parts, position };
  });

  private readonly caseWhen: Rule<Expression> = this.RULE('caseWhen', () => {
    const position = this.here();
    const args: Expression[] = [];
    this.CONSUME(K.CASE);
    const subject = this.OPTION({ GATE: () => !this.at(K.WHEN), DEF: () => this.SUBRULE(this.expression) });
    this.AT_LEAST_ONE(() => {
      this.CONSUME(K.WHEN);
      const test = this.SUBRULE1(this.expression);
      this.CONSUME(K.THEN);
      args.push(subject ? operator('=', [subject, test], position) : test, this.SUBRULE2(this.expression));
    });
    this.OPTION1(() => {
      this.CONSUME(K.ELSE);
      args.push(this.SUBRULE3(this.expression));
    });
    this.CONSUME(K.END);
    return operator('$case', args, position);
  });

  private atLambda(): boolean {
    if (!this.at(T.Open, Name, T.Comma)) return this.at(Name, T.Arrow) || this.at(T.Open, Name, T.Close, T.Arrow);
    return this.ahead(this.closing(1) + 1, T.Arrow);
  }

  private readonly lambda: Rule<Expression> = this.RULE('lambda', (): Expression => {
    const position = this.here();
    const parameters = this.choose(0, [
      { ALT: () => [this.SUBRULE(this.identifier)] },
      { ALT: () => this.SUBRULE(this.identifiers) },
    ]);
    this.CONSUME(T.Arrow);
    return { kind: 'lambda', parameters, body: this.SUBRULE(this.expression), position };
  });

  protected readonly subquery: Rule<Query> = this.RULE('subquery', () =>
    this.bracketed(0, () => this.SUBRULE(this.query)),
  );

  private readonly exists: Rule<Expression> = this.RULE('exists', (): Expression => {
    const position = this.here();
    this.CONSUME(K.EXISTS);
    return { kind: 'subquery', use: 'exists', query: this.SUBRULE(this.subquery), values: [], position };
  });

  private readonly scalarSubquery: Rule<Expression> = this.RULE('scalarSubquery', (): Expression => {
    const position = this.here();
    return { kind: 'subquery', use: 'scalar', query: this.SUBRULE(this.subquery), values: [], position };
  });

  protected readonly columnName: Rule<NameSyntax> = this.RULE('columnName', (): NameSyntax => {
    const position = this.here();
    return { kind: 'name', parts: this.SUBRULE(this.qualifiedName), position };
  });

  readonly nameOrStar: Rule<Expression> = this.RULE('nameOrStar', () => {
    const position = this.here();
    const star = (index: number, qualifier: readonly string[]): Expression => {
      this.consume(index, T.Star);
      return { kind: 'star', qualifier, except: this.subrule(index, this.starExcept), position };
    };
    return this.choose(0, [
      { ALT: () => star(0, []) },
      {
        ALT: () => {
          const name = this.SUBRULE(this.columnName);
          const expanded = this.OPTION(() => {
            this.CONSUME(T.Dot);
            return star(1, name.parts);
          });
          return expanded ?? name;
        },
      },
    ]);
  });

  private readonly starExcept: Rule<NameSyntax[] | undefined> = this.RULE('starExcept', () =>
    this.OPTION({
      GATE: () => this.at(K.EXCEPT, T.Open) && !this.queryAhead(3),
      DEF: () => {
        this.CONSUME(K.EXCEPT);
        return this.bracketed(0, () => this.commaSeparated(0, this.columnName));
      },
    }),
  );

  private readonly parenthesized: Rule<Expression> = this.RULE('parenthesized', (): Expression => {
    const position = this.here();
    const items = this.bracketed(0, () => this.commaSeparated(0, this.namedExpression));
    return items.length === 1 && items[0] ? items[0] : { kind: 'row', items, position };
  });

  private readonly parameter: Rule<Expression> = this.RULE('parameter', (): Expression => {
    const position = this.here();
    const key = this.choose<string | number>(0, [
      {
        ALT: () => {
          this.CONSUME(T.Colon);
          return this.SUBRULE(this.identifier);
        },
      },
      {
        ALT: () => {
          this.CONSUME(T.Question);
          return this.ACTION(() => this.unnamedParameters++);
        },
      },
    ]);
    return { kind: 'parameter', key, position };
  });

  private unnamedParameters = 0;

  override reset(): void {
    super.reset();
    this.unnamedParameters = 0;
  }
}
