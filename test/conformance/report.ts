/**
 * Runs Spark's recorded statements, and prints those that get a verdict.
 *
 *   node test/conformance/report.ts [--show VERDICT_PATTERN] [--suite NAME_PATTERN] [--record]
 *
 * `--record` writes which statements match to passing.json; the tests then fail if one of those stops matching.
 */
import { parseArgs } from 'node:util';

import { exampleSuites, goldenSuites } from './golden-files.ts';
import { runSuite, startDriver } from './judge.ts';
import { knownDifference, knownDifferences } from './known-differences.ts';
import { readRecords, recordOf, writeRecords } from './ratchet.ts';

const { values: flags } = parseArgs({
  options: {
    show: { type: 'string', default: 'wrong|crashed' },
    suite: { type: 'string', default: '' },
    record: { type: 'boolean' },
  },
});

const records = readRecords();
const brief = (text: string) => text.replace(/\s*\n\s*/g, ' | ').slice(0, 300);
const driver = await startDriver();

const totals = {};
const unseen = new Set(knownDifferences);

for (const suite of [...exampleSuites(), ...goldenSuites()].filter(({ name }) => name.match(flags.suite))) {
  const judgements = await runSuite(driver, suite);
  const verdicts = judgements.map((judgement) =>
    knownDifference(suite.name, judgement) ? 'known' : judgement.verdict,
  );
  records[suite.name] = recordOf(verdicts);

  for (const [index, { sql, schema, output, condition, actual }] of judgements.entries()) {
    const verdict = verdicts[index];
    unseen.delete(knownDifference(suite.name, judgements[index]));
    totals[verdict] = (totals[verdict] ?? 0) + 1;
    if (!verdict.match(flags.show)) continue;
    console.log(`${verdict} in ${suite.name}: ${brief(sql)}`);
    console.log(`  Spark: ${brief(condition ?? `${schema}\n${output}`)}\n  here:  ${brief(actual)}`);
  }
}
if (!flags.suite) for (const { reason } of unseen) console.log(`No longer a difference: ${reason}`);
console.log(JSON.stringify(totals));

if (flags.record) writeRecords(records);
await driver.stop();
