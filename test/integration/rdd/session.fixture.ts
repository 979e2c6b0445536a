import { builderWith } from '../builder.ts';

export function sessionWith(master, settings = {}) {
  return builderWith(settings).master(master).getOrCreate();
}

/** The error that a promise rejects with, or that a function throws. */
export async function failureOf(work) {
  try {
    await (typeof work === 'function' ? work() : work);
  } catch (error) {
    return error;
  }
  throw new Error('It did not fail.');
}

/** How a metric grew during some work. */
export async function growthOf(spark, metric, work) {
  const before = spark.metrics()[metric];
  await work();
  return spark.metrics()[metric] - before;
}

export async function until(holds) {
  for (
    const deadline = Date.now() + 40_000;
    !(await holds());
    await new Promise((resolve) => setTimeout(resolve, 20))
  ) {
    if (Date.now() > deadline) throw new Error(`It never came about that ${holds}`);
  }
}
