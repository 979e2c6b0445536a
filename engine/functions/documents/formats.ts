/** The three functions that each format has: from it, to it, and the schema of it. */
import { literal } from '../../plan/expressions.ts';
import { type DataType, type Field, STRING } from '../../plan/types.ts';
import { schemaText } from '../../values/documents/inference.ts';
import { type GivenOptions, type OptionKinds, type Options, readOptions } from '../../values/documents/options.ts';
import { type Reading, type recordOptions, recordReader } from '../../values/documents/records.ts';
import type { Value } from '../../values/value.ts';
import type { CallSite, Macro, ScalarFunction } from '../definition.ts';
import { expectConstant, expectExactly } from '../signatures.ts';
import { expectOptions, expectSchema, givenOptions, hostName } from './arguments.ts';

interface Conversion<Kinds extends OptionKinds, Convert> {
  readonly name: string;
  readonly options: Kinds;
  /** Throws for a type that the format cannot hold. */
  readonly check: (type: DataType, site: CallSite) => void;
  /** It is called during analysis too, so that a bad option or pattern is found there. */
  readonly converter: (type: DataType, options: Options<Kinds>) => Convert;
}

/** The schema and the options are no part of a column's name. */
const label: ScalarFunction['label'] = ([document], name) => `${name}(${document})`;

export function fieldsOf(type: DataType): readonly Field[] {
  return type.kind === 'struct' ? type.fields : [];
}

export function fromFormat<Kinds extends typeof recordOptions>(
  format: Conversion<Kinds, (record: string) => Reading>,
): ScalarFunction {
  const readerOf = (type: DataType, given: GivenOptions) => {
    const options = readOptions(given, format.options, format.name);
    return recordReader(type, options, (own) => format.converter(own, options));
  };
  return {
    kind: 'scalar',
    arity: [2, 3],
    label,
    bind(args, site) {
      const [type, options] = [expectSchema(args[1], site), expectOptions(args.at(2), site)];
      format.check(type, site);
      readerOf(type, givenOptions(options, site));
      return { args: [expectExactly(args[0], STRING, site), options], type, nullable: true };
    },
    lower([text], call, lowering) {
      const run = readerOf(call.type, givenOptions(call.args[1], lowering));
      return lowering.host({ name: hostName(call), parameters: [STRING], returns: call.type, run }, text);
    },
  };
}

export function toFormat<Kinds extends OptionKinds>(
  format: Conversion<Kinds, (value: Value) => string | undefined>,
): ScalarFunction {
  const writerOf = (type: DataType, given: GivenOptions) =>
    format.converter(type, readOptions(given, format.options, format.name));
  return {
    kind: 'scalar',
    arity: [1, 2],
    label,
    bind(args, site) {
      const options = expectOptions(args.at(1), site);
      if (args[0].type.kind !== 'void') format.check(args[0].type, site);
      writerOf(args[0].type, givenOptions(options, site));
      return { args: [args[0], options], type: STRING, nullable: true };
    },
    lower([value], call, lowering) {
      const type = call.args[0]?.type ?? STRING;
      const run = writerOf(type, givenOptions(call.args[1], lowering));
      return lowering.host({ name: hostName(call), parameters: [type], returns: STRING, run }, value);
    },
  };
}

/** The document must be a constant, so the answer is one too. */
export function schemaOfFormat<Kinds extends OptionKinds>(
  name: string,
  kinds: Kinds,
  infer: (document: string, options: Options<Kinds>) => DataType,
): Macro {
  return {
    kind: 'macro',
    arity: [1, 2],
    label,
    expand(args, site) {
      const options = readOptions(givenOptions(expectOptions(args.at(1), site), site), kinds, name);
      const document = expectConstant(expectExactly(args[0], STRING, site), 'the document', site);
      if (document === null) throw site.mismatch('UNEXPECTED_NULL', 'the document must not be NULL');
      return literal(schemaText(infer(document as string, options)), STRING);
    },
  };
}
