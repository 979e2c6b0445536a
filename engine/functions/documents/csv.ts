import { containsType } from '../../plan/types.ts';
import { csvInferOptions, csvReader, csvReadOptions, inferCsv } from '../../values/csv/read.ts';
import { csvWriteOptions, csvWriter } from '../../values/csv/write.ts';
import type { FunctionTable } from '../definition.ts';
import { quotedType } from '../signatures.ts';
import { fieldsOf, fromFormat, schemaOfFormat, toFormat } from './formats.ts';

export const csv: FunctionTable = {
  from_csv: fromFormat({
    name: 'from_csv',
    options: csvReadOptions,
    check(type, site) {
      if (type.kind === 'struct') return;
      throw site.error('INVALID_SCHEMA.NON_STRUCT_TYPE', `the schema must be a struct, not ${quotedType(type)}`);
    },
    converter: (type, options) => csvReader(fieldsOf(type), options),
  }),
  to_csv: toFormat({
    name: 'to_csv',
    options: csvWriteOptions,
    check(type, site) {
      if (type.kind === 'struct' && !containsType(type, ({ kind }) => kind === 'variant')) return;
      throw site.mismatch('UNSUPPORTED_INPUT_TYPE', `it takes a struct with no variant in it, not ${quotedType(type)}`);
    },
    converter: (type, options) => csvWriter(fieldsOf(type), options),
  }),
  schema_of_csv: schemaOfFormat('schema_of_csv', csvInferOptions, inferCsv),
};
