import { program } from 'commander';
import { down, refreshImage, up, type UpOptions } from './commands.ts';
import { type Command, findOnPath } from './host/exec.ts';
import { say, step } from './host/progress.ts';
import { loopbackRing } from './loopback-ring.ts';
import { operatorCommand } from './operator.ts';
import { type Fixture, supervise, uninterruptibly } from './supervisor.ts';
import { attach } from './testbed.ts';

const NO_IMAGE = ['--no-image', 'do not build or load the product image'] as const;

const cluster = (options: UpOptions): Fixture => ({
  downCommand: 'down',
  up: async (onCreate) => (await up(options, onCreate)).environment,
});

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
  .command('up')
  .description('start the cluster with the product image, the ring and its readings, and leave it running')
  .option(...NO_IMAGE)
  .action((options: UpOptions) => supervise(cluster(options)));

program
  .command('down')
  .description('remove the cluster and everything in it')
  .action(() => uninterruptibly(down));

program
  .command('image')
  .description('rebuild the product image from the working tree and load it into the running cluster')
  .action(refreshImage);

program
  .command('run')
  .description('run a command against the cluster; a cluster started for it is removed afterwards')
  .option(...NO_IMAGE)
  .option('--bare', 'start no ring, and load no image of Spark')
  .argument('<command...>')
  .action((command: Command, options: UpOptions) => supervise(cluster(options), command));

program
  .command('operator')
  .description("run the working tree's operator against the running cluster, with these further flags")
  .argument('[flags...]')
  .action(async (flags: string[]) => {
    const [file, ...args] = operatorCommand(await attach(), flags);
    process.execve?.(findOnPath(file) ?? file, [file, ...args]);
  });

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
