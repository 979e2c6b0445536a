/** What a source can ask of the session around a write. */
import { RingsideError } from '../errors/error.ts';
import { bindCall } from '../functions/registry.ts';
import { relationOf } from '../plan/analyzer/relation.ts';
import { type AggregateCall, assign, cast, intLiteral, keep } from '../plan/expressions.ts';
import { aggregate, filter, limit, type Plan, project } from '../plan/nodes.ts';
import { STRING } from '../plan/types.ts';
import { toFailure } from '../protocol/failure.ts';
import type { WriteJob } from '../sources/source.ts';
import type { SessionState } from './state.ts';

const LONGEST_VALUE = 100;

export async function checkUnique(session: SessionState, rows: Plan, key: readonly string[]): Promise<void> {
  const columns = key.flatMap((name) => rows.output.filter((column) => column.name === name));
  const count = assign('rows', bindCall('count', [intLiteral(1)]) as AggregateCall);
  const repeated = filter(aggregate(rows, columns.map(keep), [count]), [
    bindCall('>', [count.attribute, intLiteral(1)]),
  ]);
  const shown = [count.attribute, ...columns].map((column) => assign(column.name, cast(column, STRING)));

  const [found] = await session.allRows(relationOf(limit(project(repeated, shown), 1)));
  if (!found) return;
  const [times, ...values] = (found as (string | null)[]).map((text) => String(text).slice(0, LONGEST_VALUE));
  const detail = `${times} rows have the key (${key.join(', ')}) = (${values.join(', ')}). Nothing was written.`;
  throw new RingsideError('DUPLICATE_KEY', detail);
}

export function withAftermath(error: unknown, job: WriteJob): unknown {
  const aftermath = job.aftermath?.();
  if (aftermath === undefined) return error;

  const { condition, detail } = toFailure(error);
  return new RingsideError(
    condition,
    `${detail} ${aftermath}`,
    error instanceof RingsideError ? error : { cause: error },
  );
}
