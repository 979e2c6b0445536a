/** An action's result, with what it added to each of the session's metrics. */
export async function counted(spark, action: () => Promise<unknown>) {
  const before = { ...spark.metrics() };
  const result = await action();
  const added = Object.entries<number>(spark.metrics()).map(([name, total]) => [name, total - before[name]]);
  return { result, ...Object.fromEntries(added) };
}
