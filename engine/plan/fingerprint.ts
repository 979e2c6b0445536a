import { type Expr, operands } from './expressions.ts';
import { typeName } from './types.ts';

const commutative = new Set(['$add', '$multiply', '=', '<=>']);

/** Text that is equal for two expressions exactly when they are the same, names aside. */
export function fingerprint(expr: Expr): string {
  return fingerprintWithin(expr, []);
}

/** A variable goes by its place among those that are `bound`, so that two spellings of one lambda are the same. */
function fingerprintWithin(expr: Expr, bound: readonly number[]): string {
  const within = expr.kind === 'lambda' ? [...bound, ...expr.parameters.map(({ id }) => id)] : bound;
  const prints = operands(expr).map((operand) => fingerprintWithin(operand, within));
  const inner = (expr.kind === 'call' && commutative.has(expr.name) ? prints.sort() : prints).join();
  switch (expr.kind) {
    case 'variable':
      return bound.includes(expr.id) ? `$${bound.lastIndexOf(expr.id)}` : `#${expr.id}`;
    case 'subquery':
    case 'element':
      return `${expr.kind}${expr.id}(${inner})`;
    case 'window': {
      const directions = expr.orderBy.map(({ descending, nullsFirst }) => [descending, nullsFirst]);
      const shape = JSON.stringify([expr.partitionBy.length, directions, expr.frame], spellNumbers);
      return `${fingerprintWithin(expr.call, within)} over ${shape}(${inner})`;
    }
    case 'lambda':
      return `${expr.parameters.length}->${inner}`;
    case 'column':
      return `#${expr.id}`;
    case 'literal':
      return `${typeName(expr.type)}:${JSON.stringify(expr.value, spellNumbers)}`;
    case 'cast':
      return `${expr.mode}:${typeName(expr.type)}(${inner})`;
    case 'call':
      return `${expr.name}${expr.user?.id ?? ''}:${expr.ansi}:${typeName(expr.type)}(${inner})`;
    case 'aggregate':
      return `${expr.name}:${expr.ansi}:${expr.distinct}:${expr.args.length}(${inner})`;
  }
}

function spellNumbers(_key: string, value: unknown): unknown {
  if (Object.is(value, -0)) return '-0';
  return typeof value === 'bigint' || typeof value === 'number' ? String(value) : value;
}
