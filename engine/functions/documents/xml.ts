import { unsupported } from '../../errors/error.ts';
import { literal } from '../../plan/expressions.ts';
import { BIGINT, BOOLEAN, type DataType, DOUBLE, FLOAT, INT, SMALLINT, STRING } from '../../plan/types.ts';
import type { Value } from '../../values/value.ts';
import { inferXml, xmlInferOptions } from '../../values/xml/infer.ts';
import { xmlReader, xmlReadOptions } from '../../values/xml/read.ts';
import { xmlWriteOptions, xmlWriter } from '../../values/xml/write.ts';
import { compileXPath, type XPathResult } from '../../values/xml/xpath.ts';
import type { FunctionTable, ScalarFunction } from '../definition.ts';
import { expectConstant, expectExactly, literalText, quotedType, wrongType } from '../signatures.ts';
import { hostName } from './arguments.ts';
import { fieldsOf, fromFormat, schemaOfFormat, toFormat } from './formats.ts';

/** An empty document or path gives NULL. */
function xpath(type: DataType, valueOf: (result: XPathResult) => Value): ScalarFunction {
  return {
    kind: 'scalar',
    arity: [2, 2],
    bind([document, path], site) {
      const text = expectConstant(expectExactly(path, STRING, site), 'the path', site);
      if (text) compileXPath(text as string);
      return { args: [expectExactly(document, STRING, site), literal(text, STRING)], type, nullable: true };
    },
    lower([document], call, lowering) {
      const path = literalText(call.args[1]);
      if (!path) return 'NULL';

      const evaluate = compileXPath(path);
      const run = (text: string) => (text === '' ? null : valueOf(evaluate(text)));
      return lowering.host({ name: hostName(call), parameters: [STRING], returns: type, run }, document);
    },
  };
}

/** As Java narrows a double: NaN is 0, and what is out of range is the nearest value in it. */
function saturated(result: XPathResult, bits: 32n | 64n): bigint {
  const [value, limit] = [Math.trunc(result.numberValue()) || 0, 2n ** (bits - 1n)];
  return value >= limit ? limit - 1n : value < -limit ? -limit : BigInt(value);
}

const xpathDouble = xpath(DOUBLE, (result) => result.numberValue());

export const xml: FunctionTable = {
  from_xml: fromFormat({
    name: 'from_xml',
    options: xmlReadOptions,
    check(type, site) {
      if (type.kind === 'variant') throw unsupported('Reading XML as a VARIANT');
      if (type.kind === 'struct') return;
      throw site.mismatch('INVALID_XML_SCHEMA', `the schema must be a struct, not ${quotedType(type)}`);
    },
    converter: (type, options) => xmlReader(fieldsOf(type), options),
  }),
  to_xml: toFormat({
    name: 'to_xml',
    options: xmlWriteOptions,
    check(type, site) {
      if (type.kind === 'variant') throw unsupported('Writing a VARIANT as XML');
      if (type.kind !== 'struct') throw wrongType(literal(null, type), '"STRUCT"', site);
    },
    converter: xmlWriter,
  }),
  schema_of_xml: schemaOfFormat('schema_of_xml', xmlInferOptions, inferXml),
  xpath: xpath({ kind: 'array', element: STRING }, (result) => result.nodeValues()),
  xpath_string: xpath(STRING, (result) => result.stringValue()),
  xpath_boolean: xpath(BOOLEAN, (result) => result.booleanValue()),
  xpath_short: xpath(SMALLINT, (result) => Number(BigInt.asIntN(16, saturated(result, 32n)))),
  xpath_int: xpath(INT, (result) => Number(saturated(result, 32n))),
  xpath_long: xpath(BIGINT, (result) => saturated(result, 64n)),
  xpath_float: xpath(FLOAT, (result) => result.numberValue()),
  xpath_double: xpathDouble,
  xpath_number: xpathDouble,
};
