export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

export function spread(seconds: readonly number[]): string {
  return `${median(seconds).toFixed(2)} s (${Math.min(...seconds).toFixed(2)}-${Math.max(...seconds).toFixed(2)})`;
}

/** How many times as long the first took, by their medians; and at least and at most, if there were several runs. */
export function ratio(slower: readonly number[], faster: readonly number[]): string {
  const middle = `${(median(slower) / median(faster)).toFixed(2)}x`;
  const [least, most] = [Math.min(...slower) / Math.max(...faster), Math.max(...slower) / Math.min(...faster)];
  return least === most ? middle : `${middle} (${least.toFixed(2)}-${most.toFixed(2)})`;
}

export async function timesOf(runs: number, action: () => Promise<unknown>): Promise<number[]> {
  const seconds = [];
  for (let run = 0; run < runs; run++) {
    const started = performance.now();
    await action();
    seconds.push((performance.now() - started) / 1000);
  }
  return seconds;
}
