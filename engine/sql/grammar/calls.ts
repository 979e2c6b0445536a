import { literal } from '../../plan/expressions.ts';
import { STRING } from '../../plan/types.ts';
import { operator } from '../operators.ts';
import type { Expression, FrameBound, FunctionCall, SortItem, WindowSpec } from '../syntax.ts';
import { K, Name, T } from '../tokens.ts';
import { BaseGrammar, type Rule } from './base.ts';

interface Argument {
  readonly value: Expression;
  readonly parameter: string | undefined;
}

const trimFunctions = new Map([
  [K.BOTH, 'trim'],
  [K.LEADING, 'ltrim'],
  [K.TRAILING, 'rtrim'],
]);

/** The words that may stand before the second argument, the third and so on. */
const argumentWords = new Map([
  ['substr', [K.FROM, K.FOR]],
  ['substring', [K.FROM, K.FOR]],
  ['overlay', [K.PLACING, K.FROM, K.FOR]],
]);

/** Calls to functions, with their clauses and the few that have words between their arguments. */
export abstract class CallGrammar extends BaseGrammar {
  abstract readonly expression: Rule<Expression>;
  abstract readonly namedExpression: Rule<Expression>;
  protected abstract readonly valueExpression: Rule<Expression>;

  protected readonly call: Rule<Expression> = this.RULE('call', () =>
    this.choose<Expression>(0, [
      { GATE: () => this.at(K.CAST) || this.at(K.TRY_CAST), ALT: () => this.SUBRULE(this.cast) },
      { GATE: () => this.at(K.EXTRACT, T.Open, Name, K.FROM), ALT: () => this.SUBRULE(this.extract) },
      { GATE: () => this.at(K.TRIM) && this.callHas(K.FROM), ALT: () => this.SUBRULE(this.trim) },
      { GATE: () => this.at(K.POSITION) && this.callHas(K.IN), ALT: () => this.SUBRULE(this.position) },
      { ALT: () => this.SUBRULE(this.functionCall) },
    ]),
  );

  /** Whether the word stands among the arguments of the next call, outside any other brackets. */
  private callHas(word: (typeof K)['FROM']): boolean {
    const end = this.closing(2);
    for (let distance = 3; distance < end; distance++) {
      if (this.ahead(distance, word)) return true;
      if (this.ahead(distance, T.Open)) distance = this.closing(distance);
    }
    return false;
  }

  private readonly cast: Rule<Expression> = this.RULE('cast', () => {
    const position = this.here();
    const orNull = this.oneOf(0, K.CAST, K.TRY_CAST).tokenType === K.TRY_CAST;
    return this.bracketed(0, (): Expression => {
      const operand = this.SUBRULE(this.expression);
      this.CONSUME(K.AS);
      return { kind: 'cast', operand, type: this.SUBRULE(this.dataType), orNull, position };
    });
  });

  private readonly extract: Rule<Expression> = this.RULE('extract', () => {
    const position = this.here();
    this.CONSUME(K.EXTRACT);
    return this.bracketed(0, (): Expression => {
      const field: Expression = { kind: 'resolved', expr: literal(this.SUBRULE(this.identifier), STRING) };
      this.CONSUME(K.FROM);
      return { kind: 'function', name: 'extract', args: [field, this.SUBRULE(this.valueExpression)], position };
    });
  });

  private readonly trim: Rule<Expression> = this.RULE('trim', () => {
    const position = this.here();
    this.CONSUME(K.TRIM);
    return this.bracketed(0, () => {
      const side = this.OPTION(() => this.oneOf(0, ...trimFunctions.keys()));
      const characters = this.OPTION1({ GATE: () => !this.at(K.FROM), DEF: () => this.SUBRULE(this.valueExpression) });
      this.CONSUME(K.FROM);
      const text = this.SUBRULE1(this.valueExpression);
      const name = trimFunctions.get(side?.tokenType ?? K.BOTH) ?? 'trim';
      return operator(name, characters ? [characters, text] : [text], position);
    });
  });

  private readonly position: Rule<Expression> = this.RULE('position', () => {
    const position = this.here();
    this.CONSUME(K.POSITION);
    return this.bracketed(0, () => {
      const part = this.SUBRULE(this.valueExpression);
      this.CONSUME(K.IN);
      return operator('locate', [part, this.SUBRULE1(this.valueExpression)], position);
    });
  });

  protected readonly functionCall: Rule<FunctionCall> = this.RULE('functionCall', (): FunctionCall => {
    const position = this.here();
    const worded = this.ACTION(() => /^substr$/i.test(this.LA(1).image) && this.callHas(K.FROM));
    const written = this.SUBRULE(this.identifier);
    const name = worded ? 'substring' : written;

    this.CONSUME(T.Open);
    const quantifier = this.OPTION({
      GATE: () => !this.ahead(2, T.Close, T.Comma),
      DEF: () => this.oneOf(0, K.DISTINCT, K.ALL),
    });
    const given = this.OPTION1(() => this.SUBRULE(this.callArguments)) ?? [];
    const args = this.ACTION(() => given.map(({ value }) => value));
    const argumentNames = this.ACTION(() => given.map(({ parameter }) => parameter));
    const ignoreNullsInside = this.SUBRULE(this.nullTreatment);
    this.CONSUME(T.Close);

    const withinGroup = this.OPTION2({
      GATE: () => this.at(K.WITHIN, K.GROUP),
      DEF: () => {
        this.CONSUME(K.WITHIN);
        this.CONSUME(K.GROUP);
        return this.bracketed(0, () => this.SUBRULE(this.orderBy));
      },
    });
    const filter = this.OPTION3({
      GATE: () => this.at(K.FILTER, T.Open),
      DEF: () => {
        this.CONSUME(K.FILTER);
        return this.bracketed(1, () => this.SUBRULE(this.where));
      },
    });
    const ignoreNulls = this.SUBRULE1(this.nullTreatment) ?? ignoreNullsInside;
    const over = this.OPTION4({
      GATE: () => this.at(K.OVER, T.Open) || (this.at(K.OVER, Name) && !this.ahead(2, K.FROM)),
      DEF: () => {
        this.CONSUME(K.OVER);
        return this.SUBRULE(this.windowSpec);
      },
    });

    const distinct = quantifier?.tokenType === K.DISTINCT;
    return { kind: 'function', name, args, argumentNames, distinct, withinGroup, filter, ignoreNulls, over, position };
  });

  /** `substring(a FROM b FOR c)` and `overlay(a PLACING b FROM c)` are calls with words for commas. */
  private readonly callArguments: Rule<Argument[]> = this.RULE('callArguments', () => {
    const name = this.ACTION(() => this.LA(-1).image.toLowerCase());
    const args = [this.SUBRULE(this.argument)];
    this.MANY({
      GATE: () => this.ahead(1, T.Comma, argumentWords.get(name)?.[args.length - 1] ?? T.Comma),
      DEF: () => {
        this.oneOf(0, T.Comma, K.FROM, K.FOR, K.PLACING);
        args.push(this.SUBRULE1(this.argument));
      },
    });
    return args;
  });

  private readonly argument: Rule<Argument> = this.RULE('argument', (): Argument => {
    const parameter = this.OPTION1({
      GATE: () => this.at(Name, T.NamedArgument),
      DEF: () => {
        const written = this.SUBRULE1(this.identifier);
        this.CONSUME(T.NamedArgument);
        return written;
      },
    });
    const operand = this.SUBRULE(this.expression);
    const name = this.OPTION(() => {
      this.CONSUME(K.AS);
      return this.SUBRULE(this.identifier);
    });
    return { value: name === undefined ? operand : { kind: 'alias', operand, names: [name] }, parameter };
  });

  private readonly nullTreatment: Rule<boolean | undefined> = this.RULE('nullTreatment', () =>
    this.OPTION({
      GATE: () => this.ahead(2, K.NULLS),
      DEF: () => {
        const { tokenType } = this.oneOf(0, K.IGNORE, K.RESPECT);
        this.CONSUME(K.NULLS);
        return tokenType === K.IGNORE;
      },
    }),
  );

  protected readonly where: Rule<Expression> = this.RULE('where', () => {
    this.CONSUME(K.WHERE);
    return this.SUBRULE(this.expression);
  });

  protected readonly orderBy: Rule<SortItem[]> = this.RULE('orderBy', () => {
    this.oneOf(0, K.ORDER, K.SORT);
    this.CONSUME(K.BY);
    return this.commaSeparated(0, this.sortItem);
  });

  private readonly sortItem: Rule<SortItem> = this.RULE('sortItem', () => {
    const expression = this.SUBRULE(this.expression);
    const descending = this.OPTION(() => this.oneOf(0, K.ASC, K.DESC))?.tokenType === K.DESC;
    const nullsFirst = this.OPTION1(() => {
      this.CONSUME(K.NULLS);
      return this.oneOf(1, K.FIRST, K.LAST).tokenType === K.FIRST;
    });
    return { expression, descending, nullsFirst };
  });

  protected readonly windowSpec: Rule<WindowSpec> = this.RULE('windowSpec', () => {
    const named = (name: string) => ({ name, partitionBy: [], orderBy: [] });
    return this.choose<WindowSpec>(0, [
      { ALT: () => named(this.SUBRULE(this.identifier)) },
      {
        GATE: () => this.at(T.Open, Name, T.Close),
        ALT: () => named(this.bracketed(0, () => this.SUBRULE1(this.identifier))),
      },
      { ALT: () => this.bracketed(1, () => this.SUBRULE(this.windowDefinition)) },
    ]);
  });

  private readonly windowDefinition: Rule<WindowSpec> = this.RULE('windowDefinition', () => {
    const partitionBy = this.OPTION(() => {
      this.oneOf(0, K.PARTITION, K.DISTRIBUTE, K.CLUSTER);
      this.CONSUME(K.BY);
      return this.commaSeparated(0, this.expression);
    });
    const orderBy = this.OPTION1(() => this.SUBRULE(this.orderBy));
    const frame = this.OPTION2(() => this.SUBRULE(this.frame));
    return { partitionBy: partitionBy ?? [], orderBy: orderBy ?? [], frame };
  });

  private readonly frame: Rule<WindowSpec['frame']> = this.RULE('frame', (): WindowSpec['frame'] => {
    const unit = this.oneOf(0, K.ROWS, K.RANGE).tokenType === K.ROWS ? 'rows' : 'range';
    const between = this.accept(0, K.BETWEEN);
    const start = this.SUBRULE(this.frameBound);
    const end = this.OPTION1({
      GATE: () => between,
      DEF: () => {
        this.CONSUME(K.AND);
        return this.SUBRULE1(this.frameBound);
      },
    });
    return { unit, start, end: end ?? { side: 'current' } };
  });

  private readonly frameBound: Rule<FrameBound> = this.RULE('frameBound', () => {
    const side = (index: number) =>
      this.oneOf(index, K.PRECEDING, K.FOLLOWING).tokenType === K.PRECEDING ? 'preceding' : 'following';
    return this.choose<FrameBound>(0, [
      {
        GATE: () => this.at(K.CURRENT, K.ROW),
        ALT: () => {
          this.CONSUME(K.CURRENT);
          this.CONSUME(K.ROW);
          return { side: 'current' };
        },
      },
      {
        GATE: () => this.at(K.UNBOUNDED),
        ALT: () => {
          this.CONSUME(K.UNBOUNDED);
          return { side: side(1) };
        },
      },
      { ALT: () => ({ offset: this.SUBRULE(this.valueExpression), side: side(2) }) },
    ]);
  });
}
