package dev.ringside.spark

import java.nio.file.{Files, Paths}

import com.fasterxml.jackson.databind.{JsonNode, ObjectMapper}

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

  /** For an error of Python's own. The condition may be null. */
  def fail(condition: String, message: String): Unit = record(Cause(Option(condition).getOrElse(Cause.Unnamed), message))

  def failWith(error: Throwable): Unit = record(Cause.of(error))

  private def record(cause: Cause): Unit = synchronized {
    json
      .putObject("error")
      .put("condition", cause.condition.take(100))
      .put("message", cause.message.take(LongestMessage))
      .put("ofInfrastructure", cause.ofInfrastructure)
    writeOutcome()
  }

  def recordingFailure(program: => Unit): Unit =
    try program
    catch {
      case error: Throwable =>
        failWith(error)
        throw error
    }
}
