"""Evaluates the Python twins of rdd-programs.ts on PySpark: a JSON list of expressions in, and a JSON list of values out."""

import json
import sys

from pyspark import SparkConf, SparkContext

conf = SparkConf().setMaster("local[2]").set("spark.ui.enabled", "false").set("spark.local.dir", "spark")
sc = SparkContext(conf=conf)
names = dict(
    sc=sc,
    numbers=sc.parallelize([5, 3, 8, 3, 1, 9, 4, 8, 2, 7], 3),
    few=sc.parallelize([3, 4, 6], 2),
    left=sc.parallelize([(1, "a"), (2, "b"), (1, "c"), (4, "d"), (7, "e")], 2),
    right=sc.parallelize([(1, 10), (1, 20), (3, 30), (4, 40)], 3),
)
json.dump([eval(program, names) for program in json.load(sys.stdin)], sys.stdout, default=list)
sc.stop()
