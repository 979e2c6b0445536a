export interface Plan {
  readonly seed: number;
  readonly fault: string;
  readonly workload: string;
}

export interface Verdict extends Plan {
  /** `right answer`, a condition, or what a killed driver left of its write. */
  readonly outcome: string;
  /** What was done, and what shows that it struck. */
  readonly story: string;
  /** Empty if the run was as it must be. */
  readonly violations: readonly string[];
  readonly rolledBack?: boolean | undefined;
  readonly seconds: number;
}

export const RIGHT_ANSWER = 'right answer';

export function lineOf({ seed, fault, workload, outcome, story, seconds, violations, rolledBack }: Verdict): string {
  const ending = `${outcome}${rolledBack ? ' after a rollback' : ''} in ${seconds.toFixed(1)} s`;
  const line = `${violations.length > 0 ? 'FAILED' : 'ok'} ${seed}: ${fault}, ${workload}: ${ending} (${story})`;
  return [line, ...violations].join('\n  ');
}

/** Outcomes by fault, in Markdown. */
export function tableOf(verdicts: readonly Verdict[]): string {
  const rows = [...Map.groupBy(verdicts, ({ fault }) => fault)].map(([fault, runs]) => {
    const outcomes = [...Map.groupBy(runs, ({ outcome }) => outcome)].sort(([, a], [, b]) => b.length - a.length);
    return [
      fault,
      String(runs.length),
      outcomes.map(([outcome, { length }]) => `${length} ${outcome.replace(/^[A-Z_.]+$/, '`$&`')}`).join(', '),
      String(runs.filter(({ violations }) => violations.length > 0).length),
      `${Math.max(...runs.map(({ seconds }) => seconds)).toFixed(0)} s`,
    ];
  });

  const header = ['fault', 'seeds', 'outcomes', 'violations', 'slowest'];
  const widths = header.map((_title, column) => Math.max(...[header, ...rows].map((row) => row[column]!.length)));
  const lines = [header, widths.map((width) => '-'.repeat(width)), ...rows];
  return lines.map((row) => `| ${row.map((cell, column) => cell.padEnd(widths[column]!)).join(' | ')} |`).join('\n');
}
