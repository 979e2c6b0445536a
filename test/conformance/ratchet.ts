/** Which of Spark's recorded statements match. The tests let none of them stop matching, and the docs count them. */
import { readFileSync, writeFileSync } from 'node:fs';

export interface SuiteRecord {
  statements: number;
  /** Places in the file from 0, as in `0-4,7`. */
  matching: string;
  /** How many give another answer, for a reason that the docs list. */
  differing?: number;
}

const file = new URL('passing.json', import.meta.url);

export function readRecords(): { [suite: string]: SuiteRecord } {
  return JSON.parse(readFileSync(file, 'utf8'));
}

export function writeRecords(records: { [suite: string]: SuiteRecord }): void {
  writeFileSync(file, `${JSON.stringify(records, undefined, 2)}\n`);
}

export function matchingPlaces({ matching }: Pick<SuiteRecord, 'matching'>): number[] {
  return (matching.match(/[^,]+/g) ?? []).flatMap((run) => {
    const [first, last = first] = run.split('-').map(Number);
    return Array.from({ length: last - first + 1 }, (_unused, offset) => first + offset);
  });
}

export function recordOf(verdicts: string[]): SuiteRecord {
  const marks = verdicts.map((verdict) => (verdict === 'match' ? '+' : '-')).join('');
  const runs = [...marks.matchAll(/\++/g)].map(({ index, 0: { length } }) =>
    length > 1 ? `${index}-${index + length - 1}` : index,
  );
  return {
    statements: verdicts.length,
    matching: runs.join(),
    differing: verdicts.filter((verdict) => verdict === 'known').length || undefined,
  };
}

/** The files about the parts of the language that users meet most. */
const CORE = new RegExp(
  '^(group-by.*|group-analytics|grouping_set|having|[^/]*-join|join-lateral|order-by-.*|limit|union|except.*|intersect-all|cte|' +
    'cte-recursion|window|pivot|unpivot|cast|decimalArithmeticOperations|string-functions|date|timestamp|array|map|' +
    'higher-order-functions|json-functions|subquery/.*)$',
);

export const sets = {
  'Function examples': (suite: string) => suite.startsWith('examples/'),
  'Core SQL tests': (suite: string) => CORE.test(suite),
  'All SQL tests': (suite: string) => !suite.startsWith('examples/'),
};

export function totalsOf(records: { [suite: string]: SuiteRecord }, includes: (suite: string) => boolean) {
  const chosen = Object.entries(records).flatMap(([suite, record]) => (includes(suite) ? [record] : []));
  const sum = (count: (record: SuiteRecord) => number) => chosen.reduce((total, record) => total + count(record), 0);
  return {
    statements: sum((record) => record.statements),
    matching: sum((record) => matchingPlaces(record).length),
    differing: sum((record) => record.differing ?? 0),
  };
}
