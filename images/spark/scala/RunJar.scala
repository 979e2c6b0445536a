package dev.ringside.spark

import java.lang.reflect.InvocationTargetException

/** Calls the main class of a Job's jar, which spark-submit has put on the class path. */
object RunJar {
  def main(arguments: Array[String]): Unit = Report.recordingFailure {
    val launch = Launch.read(arguments(0))
    val mainClass = Class.forName(launch.mainClass, true, Thread.currentThread.getContextClassLoader)

    try mainClass.getMethod("main", classOf[Array[String]]).invoke(null, launch.args)
    catch { case wrapper: InvocationTargetException => throw wrapper.getCause }
  }
}
