"""Runs the DataFrame programs of dataframe-programs.ts on PySpark: JSON on standard input, and a JSON list of answers out."""

import contextlib
import io
import json
import operator
import sys

from pyspark.errors import PySparkException
from pyspark.sql import DataFrame, SparkSession, Window, functions
from pyspark.sql.classic.column import Column

# Python has operators and brackets where Scala and TypeScript have these methods.
for method, operation in dict(
    plus="add", minus="sub", multiply="mul", divide="truediv", mod="mod",
    equalTo="eq", notEqual="ne", gt="gt", geq="ge", lt="lt", leq="le",
).items():
    setattr(Column, method, lambda self, other, apply=getattr(operator, operation): apply(self, other))
DataFrame.col = lambda self, name: self[name]

request = json.load(sys.stdin)
builder = SparkSession.builder.master("local[2]").config("spark.ui.enabled", "false")
spark = builder.config(map=request["settings"]).getOrCreate()
spark.sparkContext.setLogLevel("OFF")

names = {name: spark.sql(query) for name, query in request["tables"].items()}
names.update(spark=spark, F=functions, Window=Window, true=True, false=False, null=None)


def described(result):
    if not isinstance(result, DataFrame):
        return {"value": result}
    numbered = [f"c{index}" for index in range(len(result.columns))]
    rows = result.toDF(*numbered).selectExpr(*[f"CAST({name} AS STRING)" for name in numbered]).collect()
    return {
        "columns": [f"{field.name}: {field.dataType.simpleString()}" for field in result.schema],
        "nullable": [field.nullable for field in result.schema],
        "rows": [list(row) for row in rows],
    }


def answer(program):
    try:
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            result = eval(f"({program})", dict(names))
        return {"printed": printed.getvalue()} if result is None else described(result)
    except PySparkException as error:
        return {"condition": error.getCondition() or str(error)}
    except Exception as error:
        return {"failure": repr(error)}


json.dump([answer(program) for program in request["programs"]], sys.stdout)
