// Joins Parquet files with a Cassandra table: the readings of the sensors that have raised an alarm. There are few of
// those, so the planner looks each one up at its replica, and does not scan the table.
//
//   npx --no ringside run examples/cassandra-and-parquet.ts --conf spark.cassandra.connection.host=HOST -- KEYSPACE ALARMS
//
// ALARMS is a folder of Parquet files with the columns sensor_id and cause. The table is:
// CREATE TABLE readings (sensor_id int, ts timestamp, value double, PRIMARY KEY (sensor_id, ts))
import { functions as F, Session } from '@ringside/core';

const [keyspace, alarmFiles] = process.argv.slice(2);
if (!keyspace || !alarmFiles) throw new Error('Give a keyspace and a folder of alarms.');

const spark = await Session.builder().appName('cassandra-and-parquet').getOrCreate();
const alarms = await spark.read.parquet(alarmFiles);
const readings = await spark.read.cassandraFormat('readings', keyspace).load();

const peaks = alarms
  .join(readings, 'sensor_id')
  .groupBy('cause')
  .agg(F.count('*').as('readings'), F.max('value').as('peak'))
  .orderBy('cause');

await peaks.explain();
await peaks.show();
await spark.stop();
