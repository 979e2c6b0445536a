package dev.ringside.spark

import scala.collection.JavaConverters._

import org.apache.commons.lang3.exception.ExceptionUtils
import org.apache.spark.SparkThrowable

/** Why a program failed. One `ofInfrastructure` is no fault of the program's, and is charged to other retries. */
final case class Cause(condition: String, message: String, ofInfrastructure: Boolean = false)

object Cause {
  val Unnamed = "PROGRAM_ERROR"

  /** Failures that Spark has no name for, by the native runtime's. The first whose sign is in the error's text counts. */
  private val known = Seq(
    ("driver.api.core.auth.AuthenticationException", "CASSANDRA_LOGIN_REFUSED", false),
    ("javax.net.ssl.SSLHandshakeException", "CASSANDRA_TLS_FAILED", false),
    ("ExecutorLostFailure (executor", "EXECUTOR_LOST", true),
    ("FetchFailedException", "FETCH_FAILED", true),
    ("driver.api.core.AllNodesFailedException", "CASSANDRA_UNREACHABLE", true),
    ("driver.api.core.NoNodeAvailableException", "CASSANDRA_UNREACHABLE", true),
    ("driver.api.core.DriverTimeoutException", "CASSANDRA_UNREACHABLE", true))

  /** Spark wraps an error in others that only say where it was, so the innermost is the cause. */
  def of(error: Throwable): Cause = {
    val chain = ExceptionUtils.getThrowableList(error).asScala.reverse
    val text = ExceptionUtils.getStackTrace(error)
    val message = describe(chain.head)

    known
      .collectFirst { case (sign, condition, ofInfrastructure) if text.contains(sign) => Cause(condition, message, ofInfrastructure) }
      .orElse(chain.collectFirst { case named: SparkThrowable if hasName(named) => Cause(named.getErrorClass, named.getMessage.trim) })
      .getOrElse(Cause(Unnamed, message))
  }

  private def hasName(error: SparkThrowable): Boolean = Option(error.getErrorClass).exists(!_.startsWith("_LEGACY"))

  /** Python says what went wrong last, after the frames. */
  private def describe(error: Throwable): String = {
    val text = error.toString
    val traceback = text.lastIndexOf("Traceback (most recent call last):")
    if (traceback < 0) text else text.drop(traceback).split('\n').drop(1).dropWhile(_.startsWith(" ")).mkString("\n").trim
  }
}
