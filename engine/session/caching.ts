/** Caching and checkpoints of relations, for both SQL and DataFrames. */
import { locationOf } from '../catalog/location.ts';
import type { CacheEntry } from '../driver/query-cache.ts';
import { bindCall } from '../functions/registry.ts';
import { columnsOf, type Relation, relationOf } from '../plan/analyzer/relation.ts';
import { type AggregateCall, assign, intLiteral, newAttribute } from '../plan/expressions.ts';
import { aggregate, type Plan, project } from '../plan/nodes.ts';
import { present } from '../errors/error.ts';
import { StorageLevel } from '../storage/levels.ts';
import type { SessionState } from './state.ts';
import { save } from './write.ts';

/** With the columns that it hides too, since that is the plan which the relations made from it contain. */
function wholePlan(session: SessionState, { plan }: Relation): Plan {
  return session.planOf(relationOf(plan));
}

export function cacheEntryOf(session: SessionState, relation: Relation): CacheEntry | undefined {
  return session.driver.caches.find(wholePlan(session, relation));
}

/** As in Spark, what is cached already keeps its level. */
export function cache(session: SessionState, relation: Relation, given: StorageLevel | undefined, name?: string): void {
  const { driver, settings } = session;
  const level = given ?? StorageLevel[settings.get('spark.sql.defaultCacheStorageLevel')];
  const known = cacheEntryOf(session, relation)?.level;
  if (known && given && known !== level)
    session.warn(`These rows are already cached as ${known.name}. Unpersist them to make that ${level.name}.`);
  if (!known && level !== StorageLevel.NONE) driver.caches.add(wholePlan(session, relation), level, settings, name);
}

export function uncache(session: SessionState, relation: Relation): Promise<void> {
  const { driver } = session;
  const entry = cacheEntryOf(session, relation);
  return driver.busy(() => driver.caches.remove((each) => each === entry));
}

/** Reads every partition, and so caches it. */
export async function fill(session: SessionState, plan: Plan): Promise<void> {
  await session.allRows(
    relationOf(aggregate(plan, [], [assign('rows', bindCall('count', [intLiteral(1)]) as AggregateCall)])),
  );
}

export async function localCheckpoint(session: SessionState, relation: Relation): Promise<Relation> {
  const { driver, settings } = session;
  const plan = session.planOf(relation);
  const rows = driver.caches.rowsOf(
    project(
      plan,
      plan.output.map((column) => assign(column.name, column)),
    ),
    StorageLevel.MEMORY_AND_DISK,
    settings,
  );
  const scan = rows.scanAs(plan.output.map(newAttribute));
  await fill(session, scan);
  await driver.busy(() => rows.cutLineage());
  return relationOf(scan);
}

/** The files are Parquet, with the columns named by their places, since those of a result can repeat. */
export async function checkpoint(session: SessionState, relation: Relation): Promise<Relation> {
  const location = locationOf('parquet', {}, [session.newCheckpointFolder('dataframe')]);
  const plan = session.planOf(relation);
  const numbered = project(
    plan,
    plan.output.map((column, index) => assign(`c${index}`, column)),
  );
  await save(session, numbered, location, 'errorifexists');

  const fields = numbered.output.map(({ name, type }) => ({ name, type, nullable: true }));
  const read = (await session.driver.busy(() => session.catalog.open(location, session.settings, fields))).plan;
  return relationOf(
    project(
      read,
      columnsOf(relation).map(({ name }, index) => assign(name, present(read.output[index], 'column'))),
    ),
  );
}
