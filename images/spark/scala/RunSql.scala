package dev.ringside.spark

import java.nio.file.{Files, Paths}

import scala.collection.JavaConverters._

import org.antlr.v4.runtime.{CharStreams, Token}
import org.antlr.v4.runtime.misc.Interval
import org.apache.spark.SparkConf
import org.apache.spark.sql.{DataFrame, SparkSession}
import org.apache.spark.sql.catalyst.parser.SqlBaseLexer
import org.apache.spark.sql.execution.command.{ExplainCommand, SetCommand}

/** Runs a Job's SQL with the native runtime's defaults, and prints what it would. */
object RunSql {
  private val RowsInLog = 20

  def main(arguments: Array[String]): Unit = Report.recordingFailure {
    val statements = split(Files.readString(Paths.get(Launch.read(arguments(0)).program)))
    val conf = new SparkConf()
      .setIfMissing("spark.sql.ansi.enabled", "true")
      .setIfMissing("spark.sql.session.timeZone", sys.env.getOrElse("TZ", "UTC"))
      .setIfMissing("spark.sql.legacy.createHiveTableByDefault", "false")
      .setIfMissing("spark.sql.legacy.ctePrecedencePolicy", "CORRECTED")
      .setIfMissing("spark.sql.legacy.timeParserPolicy", "CORRECTED")
    val spark = SparkSession.builder.config(conf).withExtensions(_.injectResolutionRule(_ => InsertByPosition)).getOrCreate()

    // As in the native runtime, a mistake in the last statement is found before the first has changed anything.
    statements.filterNot(_.contains("${")).foreach(spark.sessionState.sqlParser.parsePlan)
    statements.foreach(statement => show(spark.sql(statement)))
  }

  /** By Spark's own lexer, so a semicolon in a string, a quoted name or a comment ends nothing. */
  private def split(script: String): Seq[String] = {
    val original = CharStreams.fromString(script)
    // The lexer knows only capitals. Outside ASCII, a letter's capital can have another length.
    val capitals = script.map(letter => if (letter < 128) letter.toUpper else letter)
    val tokens = new SqlBaseLexer(CharStreams.fromString(capitals)).getAllTokens.asScala

    val groups = tokens.filter(_.getChannel == Token.DEFAULT_CHANNEL).foldLeft(Vector(Vector.empty[Token])) {
      case (groups, token) if token.getType == SqlBaseLexer.SEMICOLON => groups :+ Vector.empty
      case (groups, token) => groups.init :+ (groups.last :+ token)
    }
    groups.filter(_.nonEmpty).map(group => original.getText(Interval.of(group.head.getStartIndex, group.last.getStopIndex)))
  }

  private def show(result: DataFrame): Unit = result.queryExecution.logical match {
    case SetCommand(Some((_, Some(_)))) =>
    case _: ExplainCommand => result.collect().foreach(row => println(row.getString(0)))
    case _ => if (result.columns.nonEmpty) result.show(RowsInLog, truncate = false)
  }
}
