/** Spark's settings that Ringside does not have. */

const JVM = 'there is no JVM';
const CATALYST = "it tunes Spark's own planner and operators";
const CLUSTER = "it is for a part of Spark's cluster that Ringside does not have";
const HADOOP = "it tunes Hadoop's own client";
const SIZING = "only a Job's own conf sizes its pods, and locally the master does";

/** The operator takes these out of a Job's conf, so the engine sees them only from elsewhere. */
const sizing = [
  'driver\\.memory',
  'executor\\.(memory|cores|instances)',
  'dynamicAllocation\\.(enabled|(min|max|initial)Executors|(cachedE|e)xecutorIdleTimeout|schedulerBacklogTimeout|shuffleTracking\\.enabled)',
];

/**
 * Those that cannot change an answer are accepted with a warning, so that a conf file can be carried over. Each pattern
 * matches the start of what follows `spark.`, and a declared setting wins over any of them.
 */
const inert: readonly (readonly [RegExp, string])[] = [
  [/^(kryo|kryoserializer|serializer|closure\.serializer|unsafe|jars|cleaner|python|pyspark|r)(\.|$)/, JVM],
  [
    /^(driver|executor)\.(extra(JavaOptions|ClassPath|LibraryPath)|defaultJavaOptions|userClassPathFirst|memoryOverhead(Factor)?)$/,
    JVM,
  ],
  [/^cassandra\.input\.metrics$/, 'reads are always counted'],
  [/^cassandra\.sql\.pushdown\.additionalClasses$/, JVM],
  [/^memory\.offHeap\./, 'one budget covers all the memory of an executor'],
  [/^sql\.(codegen|tungsten|subexpressionElimination|columnVector|execution\.(arrow|pandas|pyspark|pythonUDF))\./, JVM],
  [/^sql\.(parquet|orc|inMemoryColumnarStorage)\.(enableVectorizedReader|columnarReaderBatchSize)$/, JVM],
  [/^sql\.(optimizer|adaptive|cbo|join|sort|exchange|constraintPropagation|statistics|windowExec)\./, CATALYST],
  [/^sql\.(broadcastTimeout|optimizeNullAwareAntiJoin|maxMetadataStringLength|debug\.maxToStringFields)$/, CATALYST],
  [/^sql\.(leafNodeDefaultParallelism|cteRecursionAnchorRowsLimitToConvertToLocalRelation)$/, CATALYST],
  [/^(yarn|mesos|rpc|shuffle\.(io|service|sort|file|manager))(\.|$)/, CLUSTER],
  [
    /^hadoop\.(fs\.s3a?\.(impl$|committer\.|fast\.upload|connection\.maximum$)|mapreduce\.fileoutputcommitter\.algorithm)/,
    HADOOP,
  ],
  [/^cassandra\.connection\.ssl\.(key|trust)Store\.type$/, "a store's type is read from its content"],
  [/^cassandra\.connection\.resolveContactPoints$/, 'contact points are resolved again whenever every node is lost'],
  [
    /^cassandra\.(connection\.(compression|keepAliveMS|keep_alive_ms|(local|remote)ConnectionsPerExecutor|(quietPeriod|timeout)BeforeCloseMS)|(in|out)put\.metrics)$/,
    "it tunes the connector's Java client",
  ],
  [new RegExp(`^(${sizing.join('|')})$`), SIZING],
];

/** These bring back wrong answers of old releases, so they do not belong with the planner's other settings. */
const CHANGES_ANSWERS = /LegacyIncorrect/;

/** Why the setting has no effect, if it is one of those. */
export function whyInert(key: string): string | undefined {
  if (!key.startsWith('spark.') || CHANGES_ANSWERS.test(key)) return undefined;
  return inert.find(([pattern]) => pattern.test(key.slice('spark.'.length)))?.[1];
}

/** Those that would change answers are accepted only with the value by which Ringside goes, which is Spark's default. */
export const fixedValues: ReadonlyMap<string, string> = new Map(
  Object.entries({
    caseSensitive: 'false',
    groupByAliases: 'true',
    groupByOrdinal: 'true',
    orderByOrdinal: 'true',
    storeAssignmentPolicy: 'ANSI',
    catalogImplementation: 'in-memory',
    extensions: 'com.datastax.spark.connector.CassandraSparkExtensions',
    'crossJoin.enabled': 'true',
    'sources.default': 'parquet',
    'ansi.doubleQuotedIdentifiers': 'false',
    'ansi.enforceReservedKeywords': 'false',
    'parser.escapedStringLiterals': 'false',
    'parser.quotedRegexColumnNames': 'false',
    'prioritizeOrdinalResolutionInSort.enabled': 'true',
    'optimizer.decorrelateExistsSubqueryLegacyIncorrectCountHandling.enabled': 'false',
    'optimizer.decorrelateSubqueryLegacyIncorrectCountHandling.enabled': 'false',
    'legacy.allowParameterlessCount': 'false',
    'legacy.allowStarWithSingleTableIdentifierInCount': 'false',
    'legacy.bangEqualsNot': 'false',
    'legacy.consecutiveStringLiterals.enabled': 'false',
    'legacy.ctePrecedencePolicy': 'CORRECTED',
    'legacy.nullInEmptyListBehavior': 'false',
    'legacy.parser.havingWithoutGroupByAsWhere': 'false',
    'legacy.percentileDiscCalculation': 'false',
    'legacy.raiseErrorWithoutErrorClass': 'false',
    'legacy.scalarSubqueryAllowGroupByNonEqualityCorrelatedPredicate': 'false',
    'legacy.scalarSubqueryCountBugBehavior': 'false',
    'legacy.setopsPrecedence.enabled': 'false',
    'legacy.timeParserPolicy': 'CORRECTED',
    'legacy.viewSchemaBindingMode': 'true',
    'legacy.viewSchemaCompensation': 'true',
  }).map(([key, value]) => [`spark.sql.${key}`, value]),
);
