import { join } from 'node:path';

export const FIRST_ANSWER = 'SELECT id % 10, count(*) FROM range(0, 100000, 1, 2) GROUP BY 1';

/** Values are multiples of a quarter, so that their sums are exact in any order and the engines can be compared. */
const tables = {
  readings: `SELECT id, CAST(id * 7919 % 2000000 AS INT) AS sensor_id, CAST(id * 37 % 401 - 40 AS DOUBLE) / 4 AS value
             FROM range(0, 20000000, 1, 8)`,
  sensors: "SELECT CAST(id AS INT) AS sensor_id, concat('site-', id * 31 % 997) AS site FROM range(0, 2000000, 1, 2)",
};

export function preparation(dir: string): { writes: string[]; views: string[] } {
  const names = Object.keys(tables);
  return {
    writes: names.map((name) => `INSERT OVERWRITE DIRECTORY '${join(dir, name)}' USING parquet ${tables[name]}`),
    views: names.map((name) => `CREATE TEMP VIEW ${name} USING parquet OPTIONS (path '${join(dir, name)}')`),
  };
}

export const queries = {
  'filter and sum': 'SELECT count(*), sum(value) FROM readings WHERE value > 0 AND sensor_id % 3 = 0',
  'two million groups': `SELECT count(*), max(total) FROM (SELECT sum(value) AS total FROM readings GROUP BY sensor_id)`,
  'join and group': `SELECT site, count(*), sum(value) FROM readings JOIN sensors USING (sensor_id) GROUP BY site ORDER BY site`,
  'top hundred': 'SELECT id, value FROM readings ORDER BY value DESC, id LIMIT 100',
};
