import { RingsideError } from '../../errors/error.ts';
import type { Dialect } from '../../functions/definition.ts';
import { quotedType } from '../../functions/signatures.ts';
import type { CastTo } from '../../sql/syntax.ts';
import { canCast } from '../coercion.ts';
import { cast } from '../expressions.ts';
import { sqlTypeName } from '../types.ts';
import { computed } from './constants.ts';
import type { Labelled } from './context.ts';

export function resolveCast({ type, orNull, position }: CastTo, operand: Labelled, { ansi }: Dialect): Labelled {
  if (!canCast(operand.expr.type, type)) {
    const message = `Cannot cast ${quotedType(operand.expr.type)} to ${quotedType(type)}.`;
    throw new RingsideError('DATATYPE_MISMATCH.CAST_WITHOUT_SUGGESTION', message, { position });
  }
  return {
    expr: computed(cast(operand.expr, type, orNull ? 'try' : ansi ? 'ansi' : 'legacy')),
    label: `${orNull ? 'TRY_CAST' : 'CAST'}(${operand.label} AS ${sqlTypeName(type)})`,
  };
}
