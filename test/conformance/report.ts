/**
 * Runs Spark's recorded statements, and prints those that get a verdict.
 *
 *   node test/conformance/report.ts [--show VERDICT_PATTERN] [--suite NAME_PATTERN] [--record]
 *
 * `--record` writes how many match in each file to matches.json, below which the tests do not let them fall.
 */
import { readFileSync, writeFileSync } from 'node:fs';
import { parseArgs } from 'node:util';

import { exampleSuites, goldenSuites } from './golden-files.ts';
import { runSuite, startDriver } from './judge.ts';
import { isKnownDifference } from './known-differences.ts';

const { values: flags } = parseArgs({
  options: {
    show: { type: 'string', default: 'wrong|crashed' },
    suite: { type: 'string', default: '' },
    record: { type: 'boolean' },
  },
});

const floorsFile = new URL('matches.json', import.meta.url);
const floors = JSON.parse(readFileSync(floorsFile, 'utf8'));
const brief = (text: string) => text.replace(/\s*\n\s*/g, ' | ').slice(0, 300);
const driver = await startDriver();

for (const [title, suites] of Object.entries({ 'function examples': exampleSuites(), 'SQL tests': goldenSuites() })) {
  const totals = {};
  for (const suite of suites.filter(({ name }) => name.match(flags.suite))) {
    const judgements = await runSuite(driver, suite);
    floors[suite.name] = judgements.filter(({ verdict }) => verdict === 'match').length || undefined;

    for (const judgement of judgements) {
      const { sql, schema, output, condition, actual } = judgement;
      const verdict = isKnownDifference(suite.name, judgement) ? 'known' : judgement.verdict;
      totals[verdict] = (totals[verdict] ?? 0) + 1;
      if (!verdict.match(flags.show)) continue;
      console.log(`${verdict} in ${suite.name}: ${brief(sql)}`);
      console.log(`  Spark: ${brief(condition ?? `${schema}\n${output}`)}\n  here:  ${brief(actual)}`);
    }
  }
  console.log(title, totals);
}

if (flags.record) writeFileSync(floorsFile, `${JSON.stringify(floors, undefined, 2)}\n`);
await driver.stop();
