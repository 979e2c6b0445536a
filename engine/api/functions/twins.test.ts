import { expect, test } from '@jest/globals';

import { functionNames } from '../../functions/registry.ts';
import { syntax } from '../columns/syntax.ts';
import * as functions from './index.ts';
import * as lambdas from './lambdas.ts';

/** SQL's keywords, which the API spells as methods of a Column and as `when`. */
const keywords = ['and', 'or', 'in', 'between', 'if'];

/** What makes a column in another way than by a call to a function of SQL. */
const notCalls =
  /^(col|column|lit|expr|call_function|broadcast|bitwise_not|udf|udaf|arrow_udf|timestamp_(add|diff)|(asc|desc)(_.*)?)$/;

const otherNames = {
  countDistinct: 'count',
  count_distinct: 'count',
  sum_distinct: 'sum',
  listagg_distinct: 'listagg',
  string_agg_distinct: 'string_agg',
  create_map: 'map',
  mean: 'avg',
  negate: 'negative',
  pow: 'power',
  random: 'rand',
  when: '$case',
};

function calledName(name) {
  const column = functions.col('x');
  if (!(name in lambdas)) return functions[name](column, column, column)[syntax].name;
  const columns = /zip_with|aggregate|reduce/.test(name) ? [column, column] : [column];
  return functions[name](...columns, () => column)[syntax].name;
}

const twins = Object.keys(functions).filter((name) => !notCalls.test(name));

test('every function of SQL has a twin in the API', () => {
  expect(functionNames.filter((name) => !twins.includes(name) && !keywords.includes(name))).toEqual([]);
});

test('every twin calls the function of its own name, which exists', () => {
  expect(twins.map(calledName)).toEqual(twins.map((name) => otherNames[name] ?? name));
  expect(twins.filter((name) => !functionNames.includes(name) && !(name in otherNames))).toEqual([]);
});
