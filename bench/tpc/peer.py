"""Runs queries on a peer. Reads {tables, queries, passes} as JSON, and prints a line of JSON for each run of a query.

usage: peer.py spark|sail|duckdb
"""

import json
import sys
import time


def on_spark(builder, tables):
    spark = builder.config("spark.sql.session.timeZone", "UTC").getOrCreate()
    for name, path in tables.items():
        spark.read.parquet(path).createOrReplaceTempView(name)
    return lambda sql: spark.sql(sql).collect()


def spark(tables):
    from pyspark.sql import SparkSession

    settings = {"spark.driver.memory": "8g", "spark.sql.shuffle.partitions": "8", "spark.ui.enabled": "false", "spark.log.level": "OFF"}
    return on_spark(SparkSession.builder.master("local[2]").config(map=settings), tables)


def sail(tables):
    from pysail.spark import SparkConnectServer
    from pyspark.sql import SparkSession

    global server
    server = SparkConnectServer("127.0.0.1")
    server.start()
    return on_spark(SparkSession.builder.remote("sc://%s:%d" % server.listening_address), tables)


def duckdb(tables):
    import duckdb

    connection = duckdb.connect(config={"threads": 2})
    for name, path in tables.items():
        connection.read_parquet(path).create_view(name)
    return lambda sql: connection.execute(sql).fetchall()


work = json.load(sys.stdin)
run = {"spark": spark, "sail": sail, "duckdb": duckdb}[sys.argv[1]](work["tables"])
for _ in range(work["passes"]):
    for name, sql in work["queries"].items():
        started = time.perf_counter()
        rows = run(sql)
        seconds = time.perf_counter() - started
        print(json.dumps({"name": name, "seconds": seconds, "rows": [list(row) for row in rows]}, default=str), flush=True)
