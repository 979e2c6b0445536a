/** Every step that an RDD's lineage can have. A new one is a row in one of these tables. */
import { present } from '../../errors/error.ts';
import type { cassandraOperators } from './cassandra.ts';
import { exchangeOperators } from './exchange.ts';
import { fileOperators } from './files.ts';
import { keyedOperators } from './keyed.ts';
import type { Operator, OperatorTable } from './operator.ts';
import { partitionOperators } from './partitions.ts';
import { recordOperators } from './records.ts';
import type { rowOperators } from './rows.ts';
import { summaryOperators } from './summaries.ts';

const operators = {
  ...recordOperators,
  ...partitionOperators,
  ...keyedOperators,
  ...summaryOperators,
  ...exchangeOperators,
  ...fileOperators,
};

type Operators = typeof operators & typeof rowOperators & typeof cassandraOperators;

/** An operator's name, and its parameters. */
export type Operation = { [Name in keyof Operators]: readonly [Name, Parameters<Operators[Name]>[1]] }[keyof Operators];

/** Those on rows need Arrow, which a thread loads only if it must. */
export async function operatorNamed(name: string): Promise<Operator> {
  const table: OperatorTable =
    name in operators
      ? operators
      : { ...(await import('./rows.ts')).rowOperators, ...(await import('./cassandra.ts')).cassandraOperators };
  return present(table[name], `operator ${name}`);
}
