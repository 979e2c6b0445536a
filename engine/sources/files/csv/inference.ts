/** The types of the columns of CSV files, by all their values. */
import type { Connection } from '../../../kernel/connection.ts';
import {
  BIGINT,
  type DataType,
  DOUBLE,
  isIntegral,
  sameType,
  sqlTypeName,
  STRING,
  TIMESTAMP,
  VOID,
  DATE,
} from '../../../plan/types.ts';
import { merging } from '../../../values/documents/inference.ts';
import { trimBlanks } from '../../../values/documents/numbers.ts';
import type { Options } from '../../source.ts';
import { shown } from '../content-errors.ts';
import type { FormatContext } from '../format.ts';
import { ahead, inKernel, sampled } from '../records/reading.ts';
import type { Chunk } from '../records/text-file.ts';
import { ambiguityOf, cellTyper } from './cells.ts';
import type { CsvFile } from './file.ts';
import type { ReadOptions } from './options.ts';
import { kernelColumn } from './rows.ts';

const mergeOthers = merging(() => STRING);

function merge(left: DataType, right: DataType): DataType {
  return left.kind !== right.kind && isIntegral(left) && isIntegral(right) ? BIGINT : mergeOthers(left, right);
}

/** What the values of a column have shown so far. */
export class ColumnGuess {
  readonly name: string;
  type: DataType = VOID;
  /** The type of the values that are not text, and by how many they outnumber those that are. */
  #usual: DataType = VOID;
  #lead = 0;
  #firstText: string | undefined;
  #ambiguity: string | undefined;
  #hasWords = false;

  constructor(name: string) {
    this.name = name;
  }

  /** Once it is text, values are looked at only while they may explain why. */
  get isSettled(): boolean {
    return this.#usual.kind === 'string' || (this.#hasWords && this.#lead < -2);
  }

  see(field: string, type: DataType, place: () => string, ambiguity: () => string | undefined): void {
    this.type = merge(this.type, type);
    if (type.kind !== 'string') {
      this.#usual = merge(this.#usual, type);
      this.#lead++;
      return;
    }
    const doubt = ambiguity();
    if (doubt) this.#ambiguity ??= `column \`${this.name}\` of ${place()}: ${doubt}`;
    else {
      this.#hasWords = true;
      this.#lead--;
      this.#firstText ??= `column \`${this.name}\` of ${place()}: ${shown(field)}`;
    }
  }

  explain({ warnings }: FormatContext): void {
    const [ambiguity, firstText] = [this.#ambiguity, this.#firstText];
    if (ambiguity && !this.#hasWords) {
      warnings.add('Columns kept as text, since their values can be read in two ways', () => ambiguity);
    } else if (firstText && this.#lead > 0 && this.#usual.kind !== 'string') {
      const advice = `is not ${sqlTypeName(this.#usual)}. If it stands for no value, set the option nullValue`;
      warnings.add('Columns kept as text, although most of their values are not', () => `${firstText} ${advice}`);
    }
  }
}

/** `guesses` has one for each column of the file. A chunk is looked at here only if the kernel finds that it changes a type. */
export async function inferTypes(
  file: CsvFile,
  guesses: readonly ColumnGuess[],
  given: Options,
  options: ReadOptions,
  context: FormatContext,
) {
  const columns = guesses.map((guess, place) => {
    const habits = file.layout.habits()[place] ?? {};
    return { guess, place, habits, typeOf: cellTyper(options, habits) };
  });

  /** Types only widen, so what fits those of now also fits those that earlier chunks may yet give. */
  async function changesNothing(chunk: Chunk): Promise<unknown> {
    if (guesses.every(({ type }) => type === VOID)) return false;
    const open = columns.filter(({ guess }) => guess.type.kind !== 'string');
    const checks = open.map(({ guess: { type }, place, habits, typeOf }) => {
      // Only whether there is a value matters, so any of the type will do.
      const anyValue = type.kind === 'boolean' ? true : ['int', 'double', 'date'].includes(type.kind) ? 0 : 0n;
      const read = (field: string) =>
        type !== VOID && sameType(merge(type, typeOf(field)), type) ? anyValue : undefined;
      return kernelColumn(place, type, read, ['infer', given], options, habits);
    });
    const check = (connection: Connection, query: string) =>
      connection.run(`SELECT sum(hash(COLUMNS(*))) FROM (${query})`);
    return inKernel(chunk, () => file.shortcut(chunk, guesses.length, checks), given, context, check);
  }

  const chunks = sampled(file.chunks(undefined, { quietly: true }), options.samplingRatio);
  for await (const [chunk, isKnown] of ahead(chunks, changesNothing)) {
    if (guesses.every(({ type }) => type.kind === 'string')) return;
    if (isKnown || (isKnown === false && (await changesNothing(chunk)))) continue;

    for (const { fields, start } of file.records(chunk)) {
      for (const { guess, place, habits, typeOf } of columns) {
        const field = fields[place] ?? '';
        if (guess.isSettled || trimBlanks(field) === '') continue;
        const doubt = (type: DataType) => ambiguityOf(field, type, options, habits);
        const ambiguity = () => doubt(DOUBLE) ?? doubt(field.includes(':') ? TIMESTAMP : DATE);
        guess.see(field, typeOf(field), () => chunk.placeOf(start), ambiguity);
      }
    }
  }
}
