/** `ringside doctor`. */
import { withCluster } from '../cluster/cluster.ts';
import { CommandError, exitCodes } from '../exit.ts';
import type { ClusterFlags } from '../flags.ts';
import { harmless, print, styled } from '../terminal.ts';
import { type Finding, findingsOf, type Wanted } from './checks.ts';
import { observe } from './observe.ts';

export interface DoctorFlags extends ClusterFlags, Wanted {
  readonly output?: 'json';
}

const colours = { ok: 'green', unknown: 'dim', warning: 'yellow', failed: 'red' } as const;

function linesOf({ check, verdict, message, fix }: Finding): string {
  const first = `${styled(colours[verdict], verdict.padEnd(9), process.stdout)}${check.padEnd(14)}${harmless(message)}\n`;
  return fix === undefined ? first : `${first}${' '.repeat(23)}Fix: ${fix}\n`;
}

export async function runDoctor(flags: DoctorFlags): Promise<void> {
  let findings: Finding[] = [];
  try {
    await withCluster(flags, async (cluster) => {
      findings = findingsOf(await observe(cluster), flags);
    });
    if (findings.some(({ verdict }) => verdict === 'failed')) process.exitCode = exitCodes.failure.code;
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    const fix = 'Get `kubectl version` to reach the cluster, with the same --context and --kubeconfig.';
    findings = [{ check: 'Cluster', verdict: 'failed', message: error.detail, fix }];
    process.exitCode = error.exitCode;
  }
  await print(flags.output ? `${JSON.stringify(findings, null, 2)}\n` : findings.map(linesOf).join(''));
}
