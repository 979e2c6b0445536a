/** What of the engine a closure may use. It travels by name, and is the thread's own there. */
import { ownExports } from '../closures/parcel.ts';
import { RingsideError } from '../errors/error.ts';
import { compareKeys } from '../records/keys.ts';
import { ValueMap } from '../records/value-map.ts';
import { TaskContext } from '../threads/task-context.ts';
import { HashPartitioner, Partitioner, RangePartitioner } from './partitioners.ts';

const shared = { RingsideError, TaskContext, Partitioner, HashPartitioner, RangePartitioner, ValueMap, compareKeys };

for (const [name, value] of Object.entries(shared)) ownExports.set(name, value);
