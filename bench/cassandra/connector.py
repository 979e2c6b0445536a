"""Runs statements on Spark with spark-cassandra-connector: a line of JSON in, a line of JSON out.

usage: connector.py [KEY=VALUE]...
"""

import json
import os
import sys
import time

from pyspark.sql import SparkSession

builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
for setting in sys.argv[1:]:
    builder = builder.config(*setting.split("=", 1))
spark = builder.getOrCreate()
spark.sparkContext.setLogLevel("OFF")
spark.conf.set("directJoinSetting", "on")


def cpu_seconds():
    with open(f"/proc/{spark.sparkContext._gateway.proc.pid}/stat") as stat:
        user, system = stat.read().rpartition(")")[2].split()[11:13]
    return (int(user) + int(system)) / os.sysconf("SC_CLK_TCK")


for line in sys.stdin:
    request = json.loads(line)
    for key, value in request["settings"].items():
        spark.conf.set(key, value)

    started, cpu = time.perf_counter(), cpu_seconds()
    result = spark.sql(request["statement"])
    names = [f"c{index}" for index in range(len(result.columns))]
    rows = result.toDF(*names).selectExpr(*[f"CAST({name} AS STRING)" for name in names]).collect() if names else []
    run = {"rows": [list(row) for row in rows], "seconds": time.perf_counter() - started, "cpuSeconds": cpu_seconds() - cpu}

    for key in request["settings"]:
        spark.conf.unset(key)
    print(json.dumps(run), flush=True)
