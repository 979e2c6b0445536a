package dev.ringside.spark

import java.nio.file.{Files, Paths}

import scala.collection.JavaConverters._

import com.fasterxml.jackson.databind.{JsonNode, ObjectMapper}
import org.apache.commons.lang3.exception.ExceptionUtils
import org.apache.spark.SparkThrowable

/** What the driver tells the operator: in its pod's annotation while it runs, and in its termination message. */
object Report {
  private val OutcomeFile = Paths.get("/dev/termination-log")

  /** Even in six-byte escapes, a message of this length fits the 4,096 bytes of a termination message. */
  private val LongestMessage = 500

  private val json = new ObjectMapper().createObjectNode()
  private val metrics = json.putObject("metrics")

  def text: String = synchronized(json.toString)

  def count(counter: String, amount: Long): Unit = synchronized {
    metrics.put(counter, metrics.path(counter).asLong + amount)
  }

  /** Why the API server did not create the last executor that it was asked for. */
  def setRefusal(message: Option[String]): Unit = synchronized {
    json.remove("refusal")
    message.foreach(text => json.put("refusal", text.take(LongestMessage)))
  }

  /** A JVM can be ended at any point, so this is called whenever the outcome changes. */
  def writeOutcome(): Unit = synchronized {
    Files.writeString(OutcomeFile, json.deepCopy().without[JsonNode]("refusal").toString)
  }

  /** The condition may be null. */
  def fail(condition: String, message: String): Unit = synchronized {
    json
      .putObject("error")
      .put("condition", Option(condition).getOrElse("PROGRAM_ERROR").take(100))
      .put("message", message.take(LongestMessage))
    writeOutcome()
  }

  /** Spark wraps a task's error in others that only say where it was, so the innermost that has a name is the cause. */
  def failWith(error: Throwable): Unit = {
    val causes = ExceptionUtils.getThrowableList(error).asScala.reverse
    val named = causes.collectFirst {
      case cause: SparkThrowable if Option(cause.getErrorClass).exists(!_.startsWith("_LEGACY")) => cause
    }
    named match {
      case Some(cause) => fail(cause.getErrorClass, cause.getMessage.trim)
      case None => fail(null, describe(causes.head))
    }
  }

  /** Python says what went wrong last, after the frames. */
  private def describe(error: Throwable): String = {
    val text = error.toString
    val traceback = text.lastIndexOf("Traceback (most recent call last):")
    if (traceback < 0) text else text.drop(traceback).split('\n').drop(1).dropWhile(_.startsWith(" ")).mkString("\n").trim
  }

  def recordingFailure(program: => Unit): Unit =
    try program
    catch {
      case error: Throwable =>
        failWith(error)
        throw error
    }
}
