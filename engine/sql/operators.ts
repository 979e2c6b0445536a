import type { Position } from '../errors/error.ts';
import type { Expression, Operator } from './syntax.ts';

export function operator(name: string, args: readonly Expression[], position?: Position): Operator {
  return { kind: 'operator', name, args, position };
}

export function not(operand: Expression): Expression {
  return operator('not', [operand], operand.position);
}

/** From the loosest to the tightest. */
const levels = [
  ['=', '==', '<=>', '<>', '!=', '<', '<=', '!>', '>', '>=', '!<'],
  ['|'],
  ['^'],
  ['&'],
  ['<<', '>>', '>>>'],
  ['+', '-', '||'],
  ['*', '/', '%', 'div'],
];

const synonyms = new Map(Object.entries({ '==': '=', '!>': '<=', '!<': '>=', '||': 'concat' }));

function precedence(symbol: string): number {
  return levels.findIndex((level) => level.includes(symbol));
}

function binary(symbol: string, left: Expression, right: Expression): Expression {
  if (symbol === '<>' || symbol === '!=') return not(binary('=', left, right));
  return operator(synonyms.get(symbol) ?? symbol, [left, right], left.position);
}

export interface Continuation {
  readonly symbol: string;
  readonly operand: Expression;
}

/** Builds the tree for `first op operand op operand ...`. All of Spark's binary operators associate to the left. */
export function applyPrecedence(first: Expression, rest: readonly Continuation[]): Expression {
  let next = 0;

  const extend = (start: Expression, loosest: number): Expression => {
    let left = start;
    for (let item = rest[next]; item && precedence(item.symbol) >= loosest; item = rest[next]) {
      next++;
      left = binary(item.symbol, left, extend(item.operand, precedence(item.symbol) + 1));
    }
    return left;
  };
  return extend(first, 0);
}

/** Joins operands with AND or OR as an even tree, as Spark does, so that a long chain is not a deep one. */
export function balanced(name: 'and' | 'or', operands: readonly Expression[]): Expression {
  const [first] = operands;
  if (first && operands.length === 1) return first;
  const middle = Math.ceil(operands.length / 2);
  const halves = [operands.slice(0, middle), operands.slice(middle)];
  return operator(
    name,
    halves.map((half) => balanced(name, half)),
    first?.position,
  );
}
