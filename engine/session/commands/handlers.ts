import type { Relation } from '../../plan/analyzer/relation.ts';
import type { Statement, StatementOf } from '../../sql/statements.ts';
import type { Parameters } from '../analysis.ts';
import type { SessionState } from '../state.ts';

/** Carries out a statement, and gives its rows if it has any. */
export type Handler<Given> = (
  statement: Given,
  session: SessionState,
  parameters: Parameters,
) => Promise<Relation | undefined> | Promise<void> | Relation | undefined;

export type AllHandlers = { readonly [Kind in Statement['kind']]: Handler<StatementOf<Kind>> };

export type Handlers = Partial<AllHandlers>;
