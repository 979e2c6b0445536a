"""Runs a JSON list of statements from standard input on Apache Spark, and prints a JSON list of what each gave.

usage: answer.py [KEY=VALUE]...
"""

import json
import sys
import time

from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
for setting in sys.argv[1:]:
    builder = builder.config(*setting.split("=", 1))
spark = builder.getOrCreate()
spark.sparkContext.setLogLevel("OFF")


def answer(statement):
    started = time.perf_counter()
    try:
        result = spark.sql(statement)
        names = [f"c{index}" for index in range(len(result.columns))]
        rows = result.toDF(*names).selectExpr(*[f"CAST({name} AS STRING)" for name in names]).collect() if names else []
        return {
            "columns": [f"{field.name}: {field.dataType.simpleString()}" for field in result.schema],
            "rows": [list(row) for row in rows],
            "seconds": time.perf_counter() - started,
        }
    except PySparkException as error:
        return {"condition": error.getCondition()}


json.dump([answer(statement) for statement in json.load(sys.stdin)], sys.stdout)
