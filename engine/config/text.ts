import { flag, type SettingTable } from './setting.ts';

/** What functions of text and bytes do. */
export const textSettings = {
  'spark.sql.function.concatBinaryAsString': {
    kind: flag,
    default: 'false',
    doc: 'Whether `concat` of binary values gives a string.',
  },
  'spark.sql.function.eltOutputAsString': {
    kind: flag,
    default: 'false',
    doc: 'Whether `elt` of binary values gives a string.',
  },
  'spark.sql.legacy.javaCharsets': {
    kind: flag,
    default: 'false',
    doc: "Whether `encode` and `decode` also take windows-1252, utf8, ascii and latin1. Java's other names are refused.",
  },
  'spark.sql.legacy.codingErrorAction': {
    kind: flag,
    default: 'false',
    doc: 'Whether `encode` and `decode` replace what they cannot convert, instead of failing.',
  },
} as const satisfies SettingTable;
