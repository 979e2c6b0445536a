export const versions = {
  kubernetes: '1.37.2',
  coredns: '1.15.0',
  helm: '4.3.2',
  kind: '0.33.0',
  cassandra: '5.0.9',
  moto: '5.2.7',
  hadoop: '3.4.2',
} as const;
