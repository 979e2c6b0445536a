"""Spark's side of tasks.ts: prints the seconds and the answer of each run."""

import json
import sys
import time

from pyspark import SparkConf, SparkContext

master, sizes = sys.argv[1], map(int, sys.argv[2:])
settings = [("spark.ui.enabled", "false"), ("spark.driver.memory", "8g"), ("spark.executor.memory", "2g")]
context = SparkContext(master, "tasks", conf=SparkConf().setAll(settings))
context.setLogLevel("ERROR")

runs = []
for tasks in sizes:
    start = time.perf_counter()
    # Scala's own RDD: a Python worker for each task would take far longer.
    answer = context._jsc.sc().range(0, tasks, 1, tasks).count()
    runs.append({"seconds": time.perf_counter() - start, "answer": answer})

context.stop()
print(json.dumps(runs))
