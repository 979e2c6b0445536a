const everythingShuffled = {
  'spark.master': 'local-cluster[2,1,512]',
  'spark.sql.autoBroadcastJoinThreshold': '-1',
  'spark.sql.adaptive.coalescePartitions.minPartitionSize': '1',
};

export const executorLayouts = [
  ['one executor', {}],
  ['two executors that shuffle everything', everythingShuffled],
];
