package dev.ringside.spark

import java.io.File

import scala.collection.JavaConverters._

import com.fasterxml.jackson.databind.ObjectMapper

/** What the operator asks the driver to run. operator/pods/spark/driver.ts writes it. */
final class Launch(val program: String, val args: Array[String], val mainClass: String)

object Launch {
  private val Version = 1

  def read(file: String): Launch = {
    val json = new ObjectMapper().readTree(new File(file))
    require(
      json.path("version").asInt == Version,
      "This Spark image was built for another release of Ringside. Build it again from the operator's.")
    new Launch(json.path("program").asText, json.path("args").asScala.map(_.asText).toArray, json.path("mainClass").asText)
  }
}
