import { literal } from '../../plan/expressions.ts';
import { BOOLEAN, STRING } from '../../plan/types.ts';
import { applyPrecedence, balanced, type Continuation, not, operator } from '../operators.ts';
import type { Expression } from '../syntax.ts';
import { BinaryOperator, K, T } from '../tokens.ts';
import { namedByPath, variantPath } from '../variant-paths.ts';
import type { Rule } from './base.ts';
import { PrimaryGrammar } from './primaries.ts';

type Continues = Rule<Expression, [Expression]>;

const patternFunctions = new Map([
  [K.LIKE, 'like'],
  [K.ILIKE, 'ilike'],
  [K.RLIKE, 'rlike'],
  [K.REGEXP, 'rlike'],
]);

const predicateWords = [K.BETWEEN, K.IN, ...patternFunctions.keys()];

/** Operators, from OR, which binds least, down to subscripts. */
export abstract class ExpressionGrammar extends PrimaryGrammar {
  readonly namedExpression: Rule<Expression> = this.RULE('namedExpression', (): Expression => {
    const operand = this.SUBRULE(this.expression);
    const names = this.OPTION({
      GATE: () => this.atAlias(),
      DEF: () => {
        this.accept(1, K.AS);
        return this.choose(0, [
          { ALT: () => [this.SUBRULE(this.identifier)] },
          { ALT: () => this.SUBRULE(this.identifiers) },
        ]);
      },
    });
    return names ? { kind: 'alias', operand, names } : this.ACTION(() => namedByPath(operand));
  });

  readonly expression: Rule<Expression> = this.RULE('expression', () => {
    const operands: Expression[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: K.OR, DEF: () => operands.push(this.SUBRULE(this.conjunction)) });
    return balanced('or', operands);
  });

  private readonly conjunction: Rule<Expression> = this.RULE('conjunction', () => {
    const operands: Expression[] = [];
    this.AT_LEAST_ONE_SEP({ SEP: K.AND, DEF: () => operands.push(this.SUBRULE(this.negation)) });
    return balanced('and', operands);
  });

  private readonly negation: Rule<Expression> = this.RULE('negation', () =>
    this.choose(0, [
      {
        GATE: () => this.ahead(1, K.NOT, T.Bang),
        ALT: () => {
          this.oneOf(1, K.NOT, T.Bang);
          return not(this.SUBRULE(this.negation));
        },
      },
      { ALT: () => this.SUBRULE(this.predicated) },
    ]),
  );

  private readonly predicated: Rule<Expression> = this.RULE('predicated', () => {
    const value = this.SUBRULE(this.valueExpression);
    const tested = this.OPTION({
      GATE: () => this.at(K.IS) || this.ahead(this.at(K.NOT) ? 2 : 1, ...predicateWords),
      DEF: () => {
        const negated = this.accept(1, K.NOT);
        const signed = (test: Expression) => (negated ? not(test) : test);
        return this.choose(0, [
          { ALT: () => this.SUBRULE(this.isTest, { ARGS: [value] }) },
          { ALT: () => signed(this.SUBRULE(this.between, { ARGS: [value] })) },
          { ALT: () => signed(this.SUBRULE(this.inTest, { ARGS: [value] })) },
          { ALT: () => this.SUBRULE(this.patternTest, { ARGS: [value, negated] }) },
        ]);
      },
    });
    return tested ?? value;
  });

  private readonly isTest: Continues = this.RULE('isTest', (value: Expression) => {
    const position = this.here();
    this.CONSUME(K.IS);
    const negated = this.accept(0, K.NOT);
    const same = (other: Expression) => operator('<=>', [value, other], position);
    return this.choose(0, [
      {
        ALT: () => {
          this.oneOf(1, K.NULL, K.UNKNOWN);
          return operator(negated ? 'isnotnull' : 'isnull', [value], position);
        },
      },
      {
        ALT: () => {
          const truth = literal(this.oneOf(2, K.TRUE, K.FALSE).tokenType === K.TRUE, BOOLEAN);
          const test = same({ kind: 'resolved', expr: truth });
          return negated ? not(test) : test;
        },
      },
      {
        ALT: () => {
          this.CONSUME(K.DISTINCT);
          this.CONSUME(K.FROM);
          const test = same(this.SUBRULE(this.valueExpression));
          return negated ? test : not(test);
        },
      },
    ]);
  });

  private readonly between: Continues = this.RULE('between', (value: Expression): Expression => {
    const position = this.here();
    this.CONSUME(K.BETWEEN);
    const low = this.SUBRULE(this.valueExpression);
    this.CONSUME(K.AND);
    return operator('between', [value, low, this.SUBRULE1(this.valueExpression)], position);
  });

  private readonly inTest: Continues = this.RULE('inTest', (value: Expression) => {
    const position = this.here();
    this.CONSUME(K.IN);
    return this.choose<Expression>(0, [
      {
        GATE: () => this.queryAhead(2),
        ALT: () => {
          const values = this.ACTION(() => (value.kind === 'row' ? value.items : [value]));
          return { kind: 'subquery', use: 'in', query: this.SUBRULE(this.subquery), values, position };
        },
      },
      {
        ALT: () => {
          const list = this.bracketed(0, () => this.commaSeparated(0, this.expression));
          return operator('in', [value, ...list], position);
        },
      },
    ]);
  });

  private readonly patternTest = this.RULE('patternTest', (value: Expression, negated: boolean): Expression => {
    const position = this.here();
    const name = patternFunctions.get(this.oneOf(1, ...patternFunctions.keys()).tokenType) ?? 'like';
    const matches = (...args: Expression[]) => {
      const test = operator(name, [value, ...args], position);
      return negated ? not(test) : test;
    };
    return this.choose(0, [
      {
        GATE: () => name !== 'rlike' && this.ahead(2, T.Open),
        ALT: () => {
          const all = this.oneOf(2, K.ALL, K.ANY, K.SOME).tokenType === K.ALL;
          const patterns = this.bracketed(0, () => this.commaSeparated(0, this.expression));
          return operator(`$${negated ? 'not' : ''}${name}${all ? 'all' : 'any'}`, [value, ...patterns], position);
        },
      },
      {
        ALT: () => {
          const pattern = this.SUBRULE(this.valueExpression);
          const escape = this.OPTION(() => {
            this.CONSUME(K.ESCAPE);
            return literal(this.SUBRULE(this.string), STRING);
          });
          return escape ? matches(pattern, { kind: 'resolved', expr: escape }) : matches(pattern);
        },
      },
    ]);
  });

  protected readonly valueExpression: Rule<Expression> = this.RULE('valueExpression', () => {
    const first = this.SUBRULE(this.unary);
    const rest: Continuation[] = [];
    this.MANY(() => {
      rest.push({ symbol: this.CONSUME(BinaryOperator).image.toLowerCase(), operand: this.SUBRULE1(this.unary) });
    });
    return this.ACTION(() => applyPrecedence(first, rest));
  });

  private readonly unary: Rule<Expression> = this.RULE('unary', () =>
    this.choose(0, [
      {
        GATE: () => !this.at(T.Minus, T.Number),
        ALT: () => {
          const position = this.here();
          const { image } = this.oneOf(1, T.Minus, T.Plus, T.Tilde);
          return operator(`$unary${image}`, [this.SUBRULE(this.unary)], position);
        },
      },
      { ALT: () => this.SUBRULE(this.postfixed) },
    ]),
  );

  private readonly postfixed: Rule<Expression> = this.RULE('postfixed', () => {
    const position = this.here();
    let operand = this.SUBRULE(this.primary);
    this.MANY(() => {
      operand = this.choose<Expression>(0, [
        {
          ALT: () => {
            this.CONSUME(T.OpenBracket);
            const key = this.SUBRULE(this.valueExpression);
            this.CONSUME(T.CloseBracket);
            return operator('$extract', [operand, key], position);
          },
        },
        {
          ALT: () => {
            this.CONSUME(T.Dot);
            const field = literal(this.SUBRULE(this.identifier), STRING);
            return operator('$extract', [operand, { kind: 'resolved', expr: field }], position);
          },
        },
        {
          ALT: () => {
            this.CONSUME(T.DoubleColon);
            return { kind: 'cast', operand, type: this.SUBRULE(this.dataType), orNull: false, position };
          },
        },
        { ALT: () => this.SUBRULE(this.variantPath, { ARGS: [operand] }) },
      ]);
    });
    return operand;
  });

  /** The `:a.b[0]` after a variant. */
  private readonly variantPath: Continues = this.RULE('variantPath', (variant: Expression) => {
    const steps: string[] = [];
    const field = (index: number) => `.${this.subrule(index, this.identifier)}`;
    const subscript = (index: number) => this.subrule(index, this.variantSubscript);

    this.CONSUME(T.Colon);
    steps.push(this.choose(0, [{ ALT: () => field(0) }, { ALT: () => subscript(0) }]));
    this.MANY(() => {
      const dotted = () => {
        this.CONSUME(T.Dot);
        return field(1);
      };
      steps.push(this.choose(1, [{ ALT: dotted }, { ALT: () => subscript(1) }]));
    });
    return this.ACTION(() => variantPath(variant, steps));
  });

  private readonly variantSubscript: Rule<string> = this.RULE('variantSubscript', () => {
    this.CONSUME(T.OpenBracket);
    const key = this.choose(0, [
      { ALT: () => this.CONSUME(T.Number).image },
      { ALT: () => `'${this.SUBRULE(this.string)}'` },
    ]);
    this.CONSUME(T.CloseBracket);
    return `[${key}]`;
  });
}
