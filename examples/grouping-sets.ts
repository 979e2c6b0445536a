// Counts people by three groupings in one pass, and tells the groupings apart by grouping_id().
//
//   npx --no ringside run examples/grouping-sets.ts
import { functions as F, Session } from '@ringside/core';

const spark = await Session.builder().appName('grouping-sets').getOrCreate();

const people = spark.createDataFrame([
  { id: 1, age: 30, gender: 'F', role: 'engineer' },
  { id: 2, age: 30, gender: 'F', role: 'engineer' },
  { id: 3, age: 41, gender: 'M', role: 'engineer' },
  { id: 4, age: 52, gender: 'F', role: 'manager' },
]);

// grouping_id() has a bit for each key, which is 1 where the set leaves that key out.
const keys = ['id', 'age', 'gender', 'role'];
const sets = [
  ['id', 'age'], // 0011 is 3
  ['age', 'gender', 'role'], // 1000 is 8
  ['role'], // 1110 is 14
];

await people
  .groupingSets(sets, keys)
  .agg(F.count('*').as('people'), F.grouping_id())
  .orderBy('grouping_id()', keys)
  .show();

await spark.stop();
