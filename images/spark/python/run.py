"""Runs a Job's PySpark file as Python would, and tells the driver's JVM what it failed with.

usage: run.py LAUNCH_FILE
"""

import os
import runpy
import sys
import traceback

from py4j.protocol import Py4JJavaError
from pyspark.errors import PySparkException
from pyspark.java_gateway import launch_gateway


def record(report, error):
    in_jvm = error.java_exception if isinstance(error, Py4JJavaError) else getattr(error, "_origin", None)
    if in_jvm is not None:
        report.failWith(in_jvm)
    else:
        condition = error.getErrorClass() if isinstance(error, PySparkException) else None
        report.fail(condition, "".join(traceback.format_exception_only(error)).strip())


def main():
    # Under spark-submit this connects to the JVM that is already there.
    ringside = launch_gateway().jvm.dev.ringside.spark
    launch = ringside.Launch.read(sys.argv[1])
    program = launch.program()
    sys.argv = [program, *launch.args()]
    sys.path[0] = os.path.dirname(program)

    try:
        runpy.run_path(program, run_name="__main__")
    except SystemExit as asked:
        if asked.code not in (None, 0):
            ringside.Report.fail(None, f"The program called sys.exit({asked.code!r}).")
        raise
    except Exception as error:
        record(ringside.Report, error)
        raise


main()
