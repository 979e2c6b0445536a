import type { Position } from '../../errors/error.ts';
import { quotedType } from '../../functions/signatures.ts';
import { cast, type Expr } from '../expressions.ts';
import { BOOLEAN } from '../types.ts';
import type { Labelled } from './context.ts';
import { analysisError } from './errors.ts';

export function expectBoolean({ expr, label }: Labelled, position: Position | undefined): Expr {
  if (expr.type.kind === 'boolean' || expr.type.kind === 'void') return cast(expr, BOOLEAN);
  throw analysisError(
    'DATATYPE_MISMATCH.FILTER_NOT_BOOLEAN',
    { text: label, type: quotedType(expr.type) },
    { position },
  );
}
