import { program } from 'commander';
import type { Command } from './host/exec.ts';
import { say, step } from './host/progress.ts';
import { loopbackRing } from './loopback-ring.ts';
import { type Fixture, supervise, uninterruptibly } from './supervisor.ts';

const ring: Fixture = {
  downCommand: 'ring-down',
  async up(onCreate) {
    await loopbackRing.start(onCreate);
    const contactPoints = loopbackRing.contactPoints.join(',');
    say(`RINGSIDE_TEST_RING=${contactPoints}`);
    return { RINGSIDE_TEST_RING: contactPoints };
  },
};

program.name('node test/testbed/main.ts').description('Real Kubernetes and real Cassandra for tests and the demo.');

program
  .command('ring-up')
  .description('start three Cassandra nodes on loopback, with no Kubernetes, and leave them running')
  .action(() => supervise(ring));

program
  .command('ring-down')
  .description('stop the loopback ring and delete its data')
  .action(() => uninterruptibly(() => step('Stopping the loopback ring', () => loopbackRing.stop())));

program
  .command('ring')
  .description('run a command with RINGSIDE_TEST_RING set; a ring started for it is stopped afterwards')
  .argument('<command...>')
  .action((command: Command) => supervise(ring, command));

try {
  await program.parseAsync();
} catch (error) {
  say(error instanceof Error ? error.message : String(error));
  process.exitCode = 1;
}
