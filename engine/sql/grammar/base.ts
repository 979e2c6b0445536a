import { EmbeddedActionsParser, EOF, tokenMatcher } from 'chevrotain';
import type { IOrAlt, IToken, ParserMethod, TokenType } from 'chevrotain';

import type { Position } from '../../errors/error.ts';
import type { DataType, Field } from '../../plan/types.ts';
import { positionOf } from '../lexer.ts';
import { nameValue, stringValue } from '../literals.ts';
import { K, Name, T, vocabulary } from '../tokens.ts';
import { isIntervalUnit, namedIntervalType, namedType } from '../type-names.ts';

export type Rule<Result, Args extends unknown[] = []> = ParserMethod<Args, Result>;

/** Words that carry a query on, and so are not an alias unless AS says so. */
const clauseWords = new Set([
  ...[K.FROM, K.WHERE, K.GROUP, K.HAVING, K.WINDOW, K.QUALIFY, K.ORDER, K.SORT, K.CLUSTER, K.DISTRIBUTE, K.LIMIT],
  ...[K.OFFSET, K.UNION, K.EXCEPT, K.MINUS, K.INTERSECT, K.LATERAL, K.PIVOT, K.UNPIVOT, K.TABLESAMPLE, K.FOR, K.SELECT],
  ...[K.JOIN, K.INNER, K.CROSS, K.LEFT, K.RIGHT, K.FULL, K.SEMI, K.ANTI, K.NATURAL, K.ON, K.USING],
]);

const ZONE_PHRASES = [
  ['WITHOUT', 'TIME', 'ZONE'],
  ['WITH', 'LOCAL', 'TIME', 'ZONE'],
];

/**
 * Names and types, on which the rest of the grammar builds, one class for each part of the language.
 *
 * The parser looks one token ahead, and gates look further where a keyword could also be a name. Chevrotain runs each rule
 * once with dummy values to learn its shape, so whatever reads a result, or can throw, stands in an ACTION.
 */
export abstract class BaseGrammar extends EmbeddedActionsParser {
  constructor(validate: boolean) {
    const silent = () => '';
    super(vocabulary, {
      maxLookahead: 1,
      skipValidations: !validate,
      errorMessageProvider: {
        buildMismatchTokenMessage: silent,
        buildNotAllInputParsedMessage: silent,
        buildNoViableAltMessage: silent,
        buildEarlyExitMessage: silent,
      },
    });
  }

  /** Whether the next tokens are these. */
  protected at(...types: TokenType[]): boolean {
    return types.every((type, index) => tokenMatcher(this.LA(index + 1), type));
  }

  /** Whether the token `distance` ahead is one of these. */
  protected ahead(distance: number, ...types: TokenType[]): boolean {
    const token = this.LA(distance);
    return types.some((type) => tokenMatcher(token, type));
  }

  protected atAlias(): boolean {
    if (!this.at(Name)) return false;
    return !clauseWords.has(this.LA(1).tokenType) || (!this.at(K.FROM) && this.ahead(2, T.Comma, K.FROM));
  }

  /** The distance of the bracket that closes the one `distance` ahead. */
  protected closing(distance: number): number {
    let end = distance;
    for (let depth = 1; depth > 0 && !this.ahead(end, EOF);) {
      end++;
      depth += this.ahead(end, T.Open) ? 1 : this.ahead(end, T.Close) ? -1 : 0;
    }
    return end;
  }

  /** Whether a query, rather than an expression or a join, starts `distance` ahead and fills the brackets that it is in. */
  protected queryAhead(distance: number): boolean {
    if (this.ahead(distance, K.SELECT, K.WITH)) return true;
    if (this.ahead(distance, K.VALUES, K.TABLE, K.FROM)) return !this.ahead(distance + 1, T.Close, T.Comma, T.Dot);
    if (!this.ahead(distance, T.Open) || !this.queryAhead(distance + 1)) return false;
    return this.ahead(this.closing(distance) + 1, T.Close, K.UNION, K.EXCEPT, K.MINUS, K.INTERSECT, K.ORDER, K.LIMIT);
  }

  protected here(): Position {
    return this.ACTION(() => positionOf(this.LA(1)));
  }

  /** Takes the tokens if the next one is the first of them. `index` tells the options of one rule apart. */
  protected accept(index: number, ...types: TokenType[]): boolean {
    const taken = this.option(index, {
      GATE: () => this.at(...types),
      DEF: () => types.map((type) => this.consume(10 + index, type)),
    });
    return taken !== undefined;
  }

  /** Chevrotain's OR, with one type for all alternatives. */
  protected choose<Result>(index: number, alternatives: IOrAlt<Result>[]): Result {
    return this.or(index, alternatives);
  }

  /** Takes any one of the tokens. */
  protected oneOf(index: number, ...types: TokenType[]): IToken {
    return this.choose(
      20 + index,
      types.map((type) => ({ ALT: () => this.consume(30 + index, type) })),
    );
  }

  /** One or more of a rule, between commas. */
  protected commaSeparated<Item>(index: number, rule: Rule<Item>): Item[] {
    const items = [this.subrule(50 + index, rule)];
    this.many(50 + index, () => {
      this.consume(50 + index, T.Comma);
      items.push(this.subrule(70 + index, rule));
    });
    return items;
  }

  protected bracketed<Item>(index: number, content: () => Item): Item {
    this.consume(90 + index, T.Open);
    const item = content();
    this.consume(90 + index, T.Close);
    return item;
  }

  protected readonly identifier: Rule<string> = this.RULE('identifier', () => nameValue(this.CONSUME(Name).image));

  protected readonly identifiers: Rule<string[]> = this.RULE('identifiers', () =>
    this.bracketed(0, () => this.commaSeparated(0, this.identifier)),
  );

  readonly qualifiedName: Rule<string[]> = this.RULE('qualifiedName', () => {
    const parts = [this.SUBRULE(this.identifier)];
    this.MANY({
      GATE: () => this.at(T.Dot, Name),
      DEF: () => {
        this.CONSUME(T.Dot);
        parts.push(this.SUBRULE1(this.identifier));
      },
    });
    return parts;
  });

  /** Strings that follow each other are one string. */
  protected readonly string: Rule<string> = this.RULE('string', () => {
    let text = '';
    this.AT_LEAST_ONE(() => {
      const { image } = this.CONSUME(T.String);
      this.ACTION(() => (text += stringValue(image)));
    });
    return text;
  });

  protected readonly number: Rule<number> = this.RULE('number', () => Number(this.CONSUME(T.Number).image));

  readonly dataType: Rule<DataType> = this.RULE('dataType', () =>
    this.choose<DataType>(0, [
      { GATE: () => this.at(K.ARRAY, T.Less), ALT: () => this.SUBRULE(this.arrayType) },
      { GATE: () => this.at(K.MAP, T.Less), ALT: () => this.SUBRULE(this.mapType) },
      { GATE: () => this.at(K.STRUCT) && this.LA(2).image === '<>', ALT: () => this.SUBRULE(this.emptyStructType) },
      { GATE: () => this.at(K.STRUCT, T.Less), ALT: () => this.SUBRULE(this.structType) },
      {
        GATE: () => this.at(K.INTERVAL) && isIntervalUnit(this.LA(2).image),
        ALT: () => this.SUBRULE(this.intervalType),
      },
      { ALT: () => this.SUBRULE(this.atomicType) },
    ]),
  );

  private readonly atomicType: Rule<DataType> = this.RULE('atomicType', () => {
    const position = this.here();
    const name = this.SUBRULE(this.identifier);
    const sizes = this.OPTION(() => this.bracketed(0, () => this.commaSeparated(0, this.number)));
    const zone = this.ACTION(() =>
      /^time(stamp)?$/i.test(name) ? ZONE_PHRASES.find((words) => this.atWords(words)) : undefined,
    );
    let left = this.ACTION(() => zone?.length ?? 0);
    this.MANY({
      GATE: () => left > 0,
      DEF: () => {
        this.CONSUME(Name);
        left--;
      },
    });
    return this.ACTION(() => namedType([name, ...(zone ?? [])].join(' '), sizes ?? [], position));
  });

  private atWords(words: readonly string[]): boolean {
    return words.every((word, index) => this.LA(index + 1).image.toUpperCase() === word);
  }

  protected readonly lastUnit: Rule<string> = this.RULE('lastUnit', () => {
    this.CONSUME(K.TO);
    return this.SUBRULE(this.identifier);
  });

  private readonly intervalType: Rule<DataType> = this.RULE('intervalType', () => {
    const position = this.here();
    this.CONSUME(K.INTERVAL);
    const start = this.SUBRULE(this.identifier);
    const end = this.OPTION(() => this.SUBRULE(this.lastUnit));
    return this.ACTION(() => namedIntervalType(start, end, position));
  });

  private readonly arrayType: Rule<DataType> = this.RULE('arrayType', (): DataType => {
    this.CONSUME(K.ARRAY);
    this.CONSUME(T.Less);
    const element = this.SUBRULE(this.dataType);
    this.CONSUME(T.Greater);
    return { kind: 'array', element };
  });

  private readonly mapType: Rule<DataType> = this.RULE('mapType', (): DataType => {
    this.CONSUME(K.MAP);
    this.CONSUME(T.Less);
    const key = this.SUBRULE(this.dataType);
    this.CONSUME(T.Comma);
    const value = this.SUBRULE1(this.dataType);
    this.CONSUME(T.Greater);
    return { kind: 'map', key, value };
  });

  private readonly structType: Rule<DataType> = this.RULE('structType', (): DataType => {
    this.CONSUME(K.STRUCT);
    this.CONSUME(T.Less);
    const fields = this.OPTION(() => this.SUBRULE(this.fields)) ?? [];
    this.CONSUME(T.Greater);
    return { kind: 'struct', fields };
  });

  /** The lexer takes the `<>` for an operator. */
  private readonly emptyStructType: Rule<DataType> = this.RULE('emptyStructType', (): DataType => {
    this.CONSUME(K.STRUCT);
    this.CONSUME(T.OtherOperator);
    return { kind: 'struct', fields: [] };
  });

  /** Such as `id INT NOT NULL, name STRING`. */
  readonly fields: Rule<Field[]> = this.RULE('fields', () => this.commaSeparated(0, this.field));

  private readonly field: Rule<Field> = this.RULE('field', () => {
    const name = this.SUBRULE(this.identifier);
    this.accept(0, T.Colon);
    const type = this.SUBRULE(this.dataType);
    const nullable = !this.accept(1, K.NOT, K.NULL);
    this.accept(2, K.COMMENT, T.String);
    return { name, type, nullable };
  });
}
