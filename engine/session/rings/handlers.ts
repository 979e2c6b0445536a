import type { Relation } from '../../plan/analyzer/relation.ts';
import type { RingSchema } from '../../sources/cassandra/definitions/ring-schema.ts';
import type { Statement, StatementOf } from '../../sql/statements.ts';
import type { Parameters } from '../analysis.ts';
import type { SessionState } from '../state.ts';

/** What a statement is about, and the ring that has it. */
export interface Subject<Name> {
  readonly name: Name;
  readonly schema: RingSchema;
  readonly session: SessionState;
}

export type RingHandler<Given, Name> = (
  statement: Given,
  subject: Subject<Name>,
  parameters: Parameters,
) => Promise<Relation | undefined> | Promise<void>;

export type RingHandlers<Name> = { readonly [Kind in Statement['kind']]?: RingHandler<StatementOf<Kind>, Name> };
