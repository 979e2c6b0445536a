export interface TableName {
  readonly keyspace: string;
  readonly table: string;
}

export function quote(name: string): string {
  return `"${name.replaceAll('"', '""')}"`;
}

/** The table's name in a CQL statement. */
export function cqlName({ keyspace, table }: TableName): string {
  return `${quote(keyspace)}.${quote(table)}`;
}

/** The table's name in plans and messages. */
export function shownName({ keyspace, table }: TableName): string {
  return `cassandra.${keyspace}.${table}`;
}

/** SQL ignores case and CQL need not, so an exact match wins, and any other must be the only one. */
export function findByName<Item extends { readonly name: string }>(
  items: readonly Item[],
  name: string,
): Item | undefined {
  const alike = items.filter((item) => item.name.toLowerCase() === name.toLowerCase());
  return alike.length === 1 ? alike[0] : alike.find((item) => item.name === name);
}
