import { flag, fraction } from '../../../config/setting.ts';
import type { Options } from '../../../values/documents/options.ts';
import { jsonInferOptions } from '../../../values/json/infer.ts';
import { jsonReadOptions } from '../../../values/json/read.ts';
import { jsonWriteOptions } from '../../../values/json/write.ts';
import { encodingKind } from '../bytes/encoding.ts';
import { lineEndKind, storageOptions } from '../records/writing.ts';

export const readOptions = {
  ...jsonReadOptions,
  ...jsonInferOptions,
  multiLine: flag,
  lineSep: lineEndKind,
  encoding: encodingKind,
  charset: encodingKind,
  samplingRatio: fraction,
};

export const writeOptions = { ...jsonWriteOptions, ...storageOptions };

export type ReadOptions = Options<typeof readOptions>;
