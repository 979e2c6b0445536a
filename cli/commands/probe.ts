import { writeFileSync } from 'node:fs';

import { Command } from 'commander';

import { messageOf } from '../../engine/errors/error.ts';

/** Even in six-byte escapes, it fits a termination message. */
const LONGEST_MESSAGE = 600;

export function probeCommand(): Command {
  return new Command('probe')
    .description('read a ring that is outside the cluster, as the operator has a pod do')
    .argument('<target>', 'JSON that says where the ring is')
    .argument('<answer>', 'the file to write the answer to')
    .action(async (target: string, answerFile: string) => {
      const { ringAddress, ringTarget, summaryOf } = await import('../../engine/protocol/ring-probe.ts');
      const { readRing } = await import('../../engine/sources/cassandra/ring.ts');

      const address = ringAddress(ringTarget.parse(JSON.parse(target)), process.env);
      const answer = await readRing(address).then(summaryOf, (error: unknown) => ({
        error: messageOf(error).slice(0, LONGEST_MESSAGE),
      }));
      writeFileSync(answerFile, JSON.stringify(answer));
    });
}
