import { expect, test } from '@jest/globals';

import * as arrow from './arrow/format.ts';
import * as avro from './avro/format.ts';
import * as csv from './csv/options.ts';
import * as json from './json/options.ts';
import { directionOf } from './one-way-options.ts';
import * as parquet from './parquet/format.ts';
import { storageOptions } from './records/writing.ts';
import * as text from './text.ts';

const formats = { arrow, avro, csv, json, parquet, text: { ...text, writeOptions: storageOptions } };

test.each(Object.entries(formats))(
  'each option of %s is known by its direction',
  (_name, { readOptions, writeOptions }) => {
    for (const name of Object.keys({ ...readOptions, ...writeOptions })) {
      const direction = !(name in writeOptions) ? 'reading' : !(name in readOptions) ? 'writing' : undefined;
      expect([name, directionOf(name.toLowerCase())]).toEqual([name, direction]);
    }
  },
);
