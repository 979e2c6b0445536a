/** The clauses about a table's partitions and buckets. */
import type { Buckets } from '../../sources/layout.ts';
import type { ColumnDefinition, PartitionSpec } from '../statements.ts';
import { columnDefinition, mistake } from './clauses.ts';
import type { Words } from './words.ts';

/** After PARTITIONED BY: the names of the table's columns or, as in Hive, further columns with their types. */
export function partitionColumns(words: Words): { names: string[]; added: ColumnDefinition[] } {
  const items = words.bracketedList(() => {
    if (words.at('(', 2))
      throw mistake(words, 'UNSUPPORTED_FEATURE', 'A table can be partitioned only by plain columns.');
    return words.at(',|)', 2) ? words.identifier() : columnDefinition(words);
  });
  return {
    names: items.map((item) => (typeof item === 'string' ? item : item.name)),
    added: items.filter((item) => typeof item !== 'string'),
  };
}

function sortedColumn(words: Words): string {
  const name = words.identifier();
  if (words.at('DESC')) throw mistake(words, 'OPERATION_NOT_ALLOWED', 'Buckets can be sorted only in ascending order.');
  words.accept('ASC');
  return name;
}

/** After CLUSTERED BY. */
export function buckets(words: Words): Buckets {
  const columns = words.bracketedList(() => words.identifier());
  const sortBy = words.accept('SORTED BY') ? words.bracketedList(() => sortedColumn(words)) : [];
  words.expect('INTO');
  if (!words.is('number')) throw words.unexpected();
  const count = Number(words.take());
  words.expect('BUCKETS');
  return { count, columns, sortBy };
}

export function partitionSpec(words: Words): PartitionSpec {
  words.expect('PARTITION');
  return words.bracketedList(() => ({
    column: words.identifier(),
    value: words.accept('=') ? words.read('expression') : undefined,
  }));
}

export function optionalPartition(words: Words): PartitionSpec | undefined {
  return words.at('PARTITION (') ? partitionSpec(words) : undefined;
}
