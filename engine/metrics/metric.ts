export interface Sample {
  readonly labels?: Readonly<Record<string, string>>;
  readonly value: number;
}

/** One of Prometheus' metrics, read when it is scraped. Anyone may scrape, so no label ever holds a user's text. */
export interface Metric<Source> {
  /** One that ends in `_total` is a counter, and any other a gauge. */
  readonly name: string;
  readonly help: string;
  readonly labels?: readonly string[];
  read(source: Source): number | readonly Sample[];
}

/** A sample for each entry, with its key as the label. */
export function byLabel(label: string, values: Readonly<Record<string, number>>): Sample[] {
  return Object.entries(values).map(([key, value]) => ({ labels: { [label]: key }, value }));
}
