import { RingsideError } from '../errors/error.ts';
import type { Span } from '../kernel/files.ts';
import { BIGINT } from '../plan/types.ts';
import { GeneratedSource } from './generated.ts';
import type { ScanInput, Source, Table } from './source.ts';

const MAX_SLICES = 100_000n;

/** The table `range(end)`, or `range(start, end, step, slices)` with the last two optional. */
export function rangeTable(args: readonly bigint[]): Table<null, Span> {
  const [start = 0n, end = 0n, step = 1n, slices] = args.length === 1 ? [0n, ...args] : args;
  if (step === 0n || (slices !== undefined && (slices < 1n || slices > MAX_SLICES))) {
    const message = `The step of a range cannot be 0, and it has from 1 to ${MAX_SLICES} partitions.`;
    throw new RingsideError('INVALID_PARAMETER_VALUE.RANGE', message);
  }
  const steps = (end - start + step - (step > 0n ? 1n : -1n)) / step;
  const total = steps > 0n ? steps : 0n;

  return {
    name: `range(${start}, ${end}, ${step})`,
    identity: `range(${args.join()})`,
    fields: [{ name: 'id', type: BIGINT, nullable: false }],
    measure: () => Promise.resolve({ rows: Number(total), columns: new Map([['id', { distinct: Number(total) }]]) }),
    planScan({ parallelism }) {
      const parts = slices ?? BigInt(parallelism);
      const boundary = (index: number) => (total * BigInt(index)) / parts;
      const splits = Array.from({ length: Number(parts) }, (_unused, index) => ({
        part: { start: start + boundary(index) * step, step, count: boundary(index + 1) - boundary(index) },
        replicas: [],
      }));
      // Whoever asks for a number of partitions gets them, however few the rows.
      const bytes = Number(total) * 8;
      return Promise.resolve({
        scan: null,
        splits,
        estimatedBytes: bytes,
        bytes: slices === undefined ? bytes : undefined,
      });
    },
  };
}

export class RangeSource extends GeneratedSource implements Source<null, Span> {
  read(_scan: null, spans: readonly Span[]): ScanInput {
    return { kind: 'range', spans };
  }
}
