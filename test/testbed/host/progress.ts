/** Progress goes to standard error, which leaves standard output to the command that `run` wraps. */
export function say(message: string): void {
  process.stderr.write(`testbed: ${message}\n`);
}

export async function step<T>(title: string, work: () => Promise<T>): Promise<T> {
  say(`${title} ...`);
  const startedAt = performance.now();
  const result = await work();
  say(`${title}: done in ${((performance.now() - startedAt) / 1000).toFixed(1)} s`);
  return result;
}
