import { bytes, flag, integer, orOff, type SettingTable, type ValueKind } from './setting.ts';

/** The optimizer's rules, each with those of Spark's that it stands for. */
export const optimizerRules = {
  'fold-constants': ['ConstantFolding'],
  'drop-unseen-sorts': ['EliminateSorts'],
  'propagate-nulls': ['NullPropagation'],
  'simplify-booleans': ['BooleanSimplification'],
  'push-filters': ['PushDownPredicates'],
  'narrow-outer-joins': ['EliminateOuterJoin'],
  'infer-filters': ['InferFiltersFromConstraints'],
  'drop-empty-branches': ['PropagateEmptyRelation', 'PruneFilters'],
  'reorder-joins': ['ReorderJoin', 'CostBasedJoinReorder'],
  'push-semi-joins': ['PushDownLeftSemiAntiJoin', 'PushLeftSemiLeftAntiThroughJoin'],
  'prune-columns': ['ColumnPruning'],
  'collapse-projections': ['CollapseProject'],
  'push-limits': ['LimitPushDown'],
};

const SPARK_RULE = /^org\.apache\.spark\.[\w.]+\.(\w+)$/;

/** A rule of Spark's that has no twin here is off already. */
const ruleList: ValueKind<string[]> = {
  expected: `a list of rules, from ${Object.keys(optimizerRules).join(', ')}`,
  parse(text) {
    const names = text
      .split(',')
      .map((name) => name.trim())
      .filter(Boolean);
    if (!names.every((name) => Object.hasOwn(optimizerRules, name) || SPARK_RULE.test(name))) return undefined;
    const isNamed = (rule: string, twins: string[]) =>
      names.some((name) => name === rule || twins.includes(SPARK_RULE.exec(name)?.[1] ?? ''));
    return Object.entries(optimizerRules).flatMap(([rule, twins]) => (isNamed(rule, twins) ? [rule] : []));
  },
};

/** How a query is rewritten and cut into stages. But for the limits on recursion, none of these changes its answer. */
export const plannerSettings = {
  'spark.sql.optimizer.excludedRules': {
    kind: ruleList,
    default: '',
    doc: "Rules that the optimizer leaves out, between commas, by their names here or by those of Spark's classes.",
  },
  'spark.sql.optimizer.runtime.bloomFilter.enabled': {
    kind: flag,
    default: 'true',
    doc: 'Whether the keys of the small side of a join filter the large side before that is shuffled. The filter is exact.',
  },
  'spark.sql.optimizer.dynamicPartitionPruning.enabled': {
    kind: flag,
    default: 'true',
    doc: 'Whether the keys of the small side of a join choose the partitions that are read of a table on the other.',
  },
  'spark.sql.exchange.reuse': {
    kind: flag,
    default: 'true',
    doc: 'Whether a stage that a query has twice runs only once.',
  },
  'spark.sql.adaptive.coalescePartitions.enabled': {
    kind: flag,
    default: 'true',
    doc: 'Whether one task reads several small shuffle partitions.',
  },
  'spark.sql.adaptive.skewJoin.enabled': {
    kind: flag,
    default: 'true',
    doc: "Whether a join's skewed partitions are split among tasks.",
  },
  'spark.sql.adaptive.skewJoin.skewedPartitionFactor': {
    kind: integer(1),
    default: '5',
    doc: 'A partition is skewed only if it is this many times the median.',
  },
  'spark.sql.adaptive.skewJoin.skewedPartitionThresholdInBytes': {
    kind: bytes(),
    default: '64m',
    doc: 'A partition is skewed only if it is larger than this.',
  },
  'spark.sql.maxBroadcastTableSize': {
    kind: bytes(),
    default: '256m',
    doc: 'A side with a BROADCAST hint that is larger than this is broadcast in passes, each of about this size.',
  },
  'spark.sql.shuffle.partitions': {
    kind: integer(1, 10_000),
    default: '200',
    doc: 'Into how many partitions a shuffle divides its rows. While unset, it is a ceiling: small inputs get fewer.',
  },
  'spark.sql.adaptive.advisoryPartitionSizeInBytes': {
    kind: bytes(),
    default: '64m',
    doc: 'Neighbouring shuffle partitions are read by one task, up to this size.',
  },
  'spark.sql.adaptive.coalescePartitions.minPartitionSize': {
    kind: bytes(),
    default: '1m',
    doc: 'Shuffle partitions are combined up to this size even when that leaves cores idle.',
  },
  'spark.sql.autoBroadcastJoinThreshold': {
    kind: orOff(bytes()),
    default: '10m',
    doc: 'A side of a join up to this size goes whole to every task of the other side; -1 shuffles both sides. While unset, a larger side does too where that costs less than a shuffle.',
  },
  'spark.sql.cteRecursionLevelLimit': {
    kind: orOff(integer(1)),
    default: '100',
    doc: 'How many rounds a recursive query may take before it fails; -1 for no limit.',
  },
  'spark.sql.cteRecursionRowLimit': {
    kind: orOff(integer(1)),
    default: '1000000',
    doc: 'How many rows a recursive query may give before it fails; -1 for no limit.',
  },
} as const satisfies SettingTable;
