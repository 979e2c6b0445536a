/** The names that the manual's fragments use without saying where they come from. */
import { functions, Session } from '@ringside/core';

export { z } from 'zod';

export const F = functions;
export const spark = await Session.builder().getOrCreate();
export const sc = spark.sparkContext;

export const readings = spark
  .range(20)
  .selectExpr(
    'CAST(id % 5 AS INT) AS sensor_id',
    'CAST(id AS DOUBLE) AS value',
    'timestamp_seconds(id) AS at',
    "DATE '2025-01-31' AS day",
    "array('site:oslo', 'roof') AS tags",
  );
export const orders = spark.range(20).selectExpr('id % 4 AS customer', 'timestamp_seconds(id) AS placed');
export const people = spark.createDataFrame([{ id: 1, boss: 1, name: 'A', age: 40, email: 'a@example.com' }]);
export const [df, totals, report, lookup] = [people, readings, readings, readings];
export const lines = sc.parallelize(['a,b', 'c']);

people.createOrReplaceTempView('people');
