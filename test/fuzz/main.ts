/** Fuzzes by hand, and saves an input for each kind of fault. */
import { mkdirSync, writeFileSync } from 'node:fs';

import { Argument, program } from 'commander';

import { Dice } from '../../engine/dice.fixture.ts';
import { fuzz, targetNamed } from './fuzz.ts';
import { SAMPLES, type Target } from './target.ts';

const FOLDER = 'out/fuzz';

program
  .name('node test/fuzz/main.ts')
  .addArgument(new Argument('<target>').choices(Object.keys(SAMPLES)))
  .option('--seed <number>', 'the tests use 1', Number, 1)
  .option('--from <index>', 'the first input', Number, 0)
  .option('--inputs <count>', 'how many', Number, 20_000)
  .option('--replay <file>', 'parse only this saved input')
  .parse();

const [name] = program.args;
const { seed, from, inputs, replay } = program.opts();
const module = targetNamed(name);
const { outcomes, faults } = await fuzz({ module, seed, from, to: from + (replay ? 1 : inputs), replay });
console.log(outcomes);

const target: Target = await import(module);
const kindOf = ({ fault }) => fault.split('\n', 2).join().replace(/\d+/g, '');
for (const [first, ...alike] of Map.groupBy(faults, kindOf).values()) {
  const path = replay ?? `${FOLDER}/${name}-${seed}-${first.index}`;
  mkdirSync(FOLDER, { recursive: true });
  if (!replay) writeFileSync(path, target.inputOf(new Dice(seed, first.index)));
  console.log(`\n${path}, and ${alike.length} more like it:\n${first.fault}`);
}
process.exitCode = faults.length > 0 ? 1 : 0;
