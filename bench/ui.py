"""Spark's side of ui.ts: runs one stage of so many tasks, prints the UI's address, and waits for its input to end."""

import sys

from pyspark.sql import SparkSession

tasks = int(sys.argv[1])
builder = SparkSession.builder.master("local[2]").config("spark.driver.memory", "4g").config("spark.ui.port", "0")
spark = builder.config("spark.scheduler.listenerbus.eventqueue.capacity", 10 * tasks).getOrCreate()

# In the JVM alone, since a Python worker for each task would take far longer.
spark.range(0, tasks, 1, tasks)._jdf.queryExecution().toRdd().count()
spark.sparkContext._jsc.sc().listenerBus().waitUntilEmpty(600_000)

print(spark.sparkContext.uiWebUrl, flush=True)
sys.stdin.read()
spark.stop()
