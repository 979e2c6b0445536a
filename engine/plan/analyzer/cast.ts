import { explicitCast } from '../../functions/casts/explicit.ts';
import type { Dialect } from '../../functions/definition.ts';
import { siteOf } from '../../functions/registry.ts';
import { sessionType } from '../../functions/signatures.ts';
import type { CastTo } from '../../sql/syntax.ts';
import { isNested, sqlTypeName } from '../types.ts';
import type { Labelled } from './context.ts';

export function resolveCast(
  { type: written, orNull, position }: CastTo,
  operand: Labelled,
  dialect: Dialect,
): Labelled {
  const type = sessionType(written, dialect);
  const label = `${orNull ? 'TRY_CAST' : 'CAST'}(${operand.label} AS ${sqlTypeName(type)})`;
  const site = siteOf({ dialect, text: () => label, position });
  return {
    expr: explicitCast(operand.expr, type, site, orNull),
    label: isNested(type) ? operand.label : label,
  };
}
