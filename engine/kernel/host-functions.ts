import duckdb from '@duckdb/node-bindings';

import { columnOf, valuesOf } from '../arrow/values.ts';
import type { ColumnFunction, HostFunction } from '../functions/definition.ts';
import { encodeRaised } from '../functions/sql-text.ts';
import { typeName } from '../plan/types.ts';
import { toFailure } from '../protocol/failure.ts';
import type { Value } from '../values/value.ts';
import { logicalType } from './logical-types.ts';
import { readColumns } from './read-vector.ts';
import { writeVector } from './write-vector.ts';

function evaluate(implementation: HostFunction | ColumnFunction, input: duckdb.DataChunk, output: duckdb.Vector): void {
  if ('overColumns' in implementation) {
    const size = duckdb.data_chunk_get_size(input);
    const result = implementation.overColumns(readColumns(input, implementation.parameters), size);
    return writeVector(output, result, implementation.returns, 0, size);
  }

  const { parameters, returns, takesNulls } = implementation;
  const columns = readColumns(input, parameters).map((data, index) => valuesOf(data, parameters[index] ?? returns));

  const results = Array.from({ length: duckdb.data_chunk_get_size(input) }, (_unused, row): Value => {
    const args = columns.map((values) => values[row] ?? null);
    return !takesNulls && args.includes(null) ? null : (implementation.run(...(args as never[])) ?? null);
  });
  writeVector(output, columnOf(results, returns), returns, 0, results.length);
}

/** The JavaScript functions that a kernel can call. Each is registered when a query first needs it. */
export class HostFunctions {
  readonly #connection: duckdb.Connection;
  readonly #names = new Map<string, string>();

  constructor(connection: duckdb.Connection) {
    this.#connection = connection;
  }

  /** The name under which SQL calls it. */
  nameOf(implementation: HostFunction | ColumnFunction, timeZone: string): string {
    const { name, parameters, returns } = implementation;
    const key = JSON.stringify([name, timeZone, [returns, ...parameters].map(typeName)]);
    const registered = this.#names.get(key) ?? this.#register(implementation, `host_${this.#names.size}`);
    this.#names.set(key, registered);
    return registered;
  }

  #register(implementation: HostFunction | ColumnFunction, name: string): string {
    const scalar = duckdb.create_scalar_function();
    duckdb.scalar_function_set_name(scalar, name);
    for (const type of implementation.parameters) duckdb.scalar_function_add_parameter(scalar, logicalType(type));
    duckdb.scalar_function_set_return_type(scalar, logicalType(implementation.returns));
    duckdb.scalar_function_set_special_handling(scalar);
    duckdb.scalar_function_set_function(scalar, (info, input, output) => {
      try {
        evaluate(implementation, input, output);
      } catch (error) {
        const { condition, detail } = toFailure(error);
        duckdb.scalar_function_set_error(info, encodeRaised(condition, detail));
      }
    });
    duckdb.register_scalar_function(this.#connection, scalar);
    duckdb.destroy_scalar_function_sync(scalar);
    return name;
  }
}
