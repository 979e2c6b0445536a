/** `make chaos`: runs seeds, and prints their outcomes by fault. docs/faults.md has the method. */
import { Argument, InvalidArgumentError, program } from 'commander';

import { confinementObstacle } from './host.ts';
import { planOf, runTrial } from './trial.ts';
import { lineOf, tableOf, type Verdict } from './verdict.ts';

/** Each makes its place ready, and gives the way to run a seed there. */
const places: Record<string, () => Promise<(seed: number) => Promise<Verdict>>> = {
  async local() {
    const obstacle = confinementObstacle();
    if (obstacle) throw new Error(`Cuts and full disks need ${obstacle}.`);
    return (seed) => runTrial(planOf(seed));
  },

  async ring() {
    const { loadRing, wholeRing } = await import('./ring.ts');
    await wholeRing();
    await loadRing();
    return (seed) => runTrial(planOf(seed, 'ring'), wholeRing);
  },

  async cluster() {
    const { prepareCluster, runClusterTrial } = await import('./cluster.ts');
    const testbed = await prepareCluster();
    return (seed) => runClusterTrial(testbed, seed);
  },
};

function withSeeds(range: string, earlier: number[] = []): number[] {
  const [, from, to = from] = /^(\d+)(?:-(\d+))?$/.exec(range) ?? [];
  if (!(Number(from) <= Number(to))) throw new InvalidArgumentError('Give a seed such as 7, or a range such as 0-207.');
  return [
    ...earlier,
    ...Array.from({ length: Number(to) - Number(from) + 1 }, (_unused, index) => Number(from) + index),
  ];
}

program
  .name('node test/chaos/main.ts')
  .addArgument(new Argument('<place>').choices(Object.keys(places)))
  .argument('<seeds...>', 'such as 7 or 0-207', withSeeds)
  .option('--jobs <count>', 'how many local seeds run at a time', Number, 2)
  .action(async (place: string, seeds: number[], { jobs }) => {
    const [run, waiting] = [await places[place]!(), seeds.values()];
    const verdicts: Verdict[] = [];
    const work = async () => {
      for (const seed of waiting) {
        const verdict = await run(seed);
        verdicts.push(verdict);
        console.log(lineOf(verdict));
      }
    };
    await Promise.all(Array.from({ length: place === 'local' ? jobs : 1 }, work));
    console.log(`\n${tableOf(verdicts.sort((a, b) => a.seed - b.seed))}`);

    const failed = verdicts.flatMap(({ seed, violations }) => (violations.length > 0 ? [seed] : []));
    if (failed.length > 0)
      program.error(`\nTo run those that failed again: ${program.name()} ${place} ${failed.join(' ')}`);
  });

await program.parseAsync();
