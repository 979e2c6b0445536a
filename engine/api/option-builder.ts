export type OptionValue = string | number | boolean;

/** The format and the options that a reader or a writer collects. */
export abstract class OptionBuilder {
  protected chosenFormat = 'parquet';
  protected readonly chosenOptions = new Map<string, string>();

  /** `parquet`, which is the default, `csv`, `json`, `text`, `avro`, `arrow` or `cassandra`. */
  format(name: string): this {
    this.chosenFormat = name;
    return this;
  }

  /** The format `cassandra` with its usual options. As in spark-cassandra-connector, the table comes first. */
  cassandraFormat(table: string, keyspace: string, cluster?: string, pushdown?: boolean): this {
    return this.format('cassandra').options({
      ...{ table, keyspace },
      ...(cluster !== undefined && { cluster }),
      ...(pushdown !== undefined && { pushdown }),
    });
  }

  /** Letter case in a key does not matter. A key that the format does not have is an error. */
  option(key: string, value: OptionValue): this {
    this.chosenOptions.set(key.toLowerCase(), String(value));
    return this;
  }

  options(entries: Readonly<Record<string, OptionValue>>): this {
    for (const [key, value] of Object.entries(entries)) this.option(key, value);
    return this;
  }
}
