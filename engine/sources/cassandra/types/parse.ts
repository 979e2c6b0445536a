import { present, unsupported } from '../../../errors/error.ts';
import { type CqlType, isScalarKind } from './cql-type.ts';

/** The field names and field types of a keyspace's user-defined types, by name. */
export type UserTypes = ReadonlyMap<string, { readonly names: readonly string[]; readonly types: readonly string[] }>;

const TOKEN = /"(?:[^"]|"")*"|'[^']*'|\w+|\S/g;

/** Parses a type as `system_schema` spells it, such as `map<text, frozen<"Address">>`. `exact` are kinds to mark so. */
export function parseCqlType(text: string, userTypes: UserTypes, exact: readonly string[] = []): CqlType {
  const tokens = [...(text.match(TOKEN) ?? [])];
  const refusal = () => unsupported(`The CQL type ${text}`);

  const accept = (token: string) => tokens[0] === token && tokens.shift() !== undefined;
  const after = <Result>(token: string, parse: () => Result): Result => {
    if (!accept(token)) throw refusal();
    return parse();
  };

  function userType(name: string): CqlType {
    const definition = userTypes.get(name);
    if (!definition) throw refusal();
    const fields = definition.names.map((field, index) => ({
      name: field,
      type: parseCqlType(present(definition.types[index], 'field type'), userTypes, exact),
    }));
    return { kind: 'udt', fields };
  }

  function parameterized(name: string): CqlType {
    const first = type();
    switch (name) {
      case 'frozen':
        return first;
      case 'list':
      case 'set':
        return { kind: name, element: first };
      case 'map':
        return { kind: name, key: first, value: after(',', type) };
      case 'vector':
        return { kind: name, element: first, dimension: after(',', () => Number(tokens.shift())) };
      case 'tuple': {
        const types = [first];
        while (accept(',')) types.push(type());
        return { kind: name, fields: types.map((field, index) => ({ name: String(index), type: field })) };
      }
      default:
        throw refusal();
    }
  }

  function type(): CqlType {
    const name = tokens.shift() ?? '';
    if (accept('<')) {
      const parsed = parameterized(name);
      return after('>', () => parsed);
    }
    if (name.startsWith('"')) return userType(name.slice(1, -1).replaceAll('""', '"'));
    // A Java class, or the placeholder column of a compact table: to a client, these are only bytes.
    if (name.startsWith("'") || (name === 'empty' && !userTypes.has(name))) return { kind: 'blob' };
    if (!isScalarKind(name)) return userType(name);
    return exact.includes(name) ? { kind: name, exact: true } : { kind: name };
  }

  return type();
}
