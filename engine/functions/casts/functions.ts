/** Casts that are written as calls, such as `int('1')`. */
import * as types from '../../plan/types.ts';
import type { FunctionTable } from '../definition.ts';
import { macro } from '../signatures.ts';
import { explicitCast } from './explicit.ts';

const targets = {
  boolean: types.BOOLEAN,
  tinyint: types.TINYINT,
  smallint: types.SMALLINT,
  int: types.INT,
  bigint: types.BIGINT,
  float: types.FLOAT,
  double: types.DOUBLE,
  decimal: types.decimal(10, 0),
  string: types.STRING,
  binary: types.BINARY,
  date: types.DATE,
  time: types.TIME,
  timestamp: types.TIMESTAMP,
};

export const conversion: FunctionTable = Object.fromEntries(
  Object.entries(targets).map(([name, type]) => [
    name,
    macro(
      1,
      ([operand], site) => explicitCast(operand, type, site),
      ([operand]) => operand,
    ),
  ]),
);
