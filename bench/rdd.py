"""PySpark's side of rdd.ts: the log's path and the number of runs in, and JSON out."""

import json
import sys
import time
from operator import add

from pyspark import SparkConf, SparkContext

log, runs = sys.argv[1], int(sys.argv[2])
conf = SparkConf().setMaster("local[2]").set("spark.ui.enabled", "false").set("spark.driver.memory", "4g")
sc = SparkContext(conf=conf.set("spark.local.dir", "spark"))
results = {}


def timed(name, action):
    start = time.perf_counter()
    answer = action()
    results.setdefault(name, []).append({"seconds": time.perf_counter() - start, "answer": answer})


def extremes():
    hits = sc.textFile(log).map(lambda line: (line.split(" ", 1)[0], 1)).reduceByKey(add).map(lambda pair: (pair[1], pair[0]))
    return [hits.max(), hits.min()]


for _ in range(runs):
    timed("access log", extremes)
    squares = sc.range(0, 10_000_000).map(lambda x: x * x).cache()
    timed("fill the cache", squares.count)
    timed("read the cache", squares.count)
    squares.unpersist(blocking=True)

json.dump(results, sys.stdout)
sc.stop()
