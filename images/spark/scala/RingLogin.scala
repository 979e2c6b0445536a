package dev.ringside.spark

import com.datastax.spark.connector.cql.{AuthConf, AuthConfFactory, DefaultAuthConfFactory, NoAuthConf, PasswordAuthConf}
import org.apache.spark.SparkConf

/**
 * Takes the ring's credentials from the driver's variables, so that they are in no setting, which a program or an event log
 * could show. The connector hands them to executors with each task. A ring that has its own in the settings keeps those.
 */
object RingLogin extends AuthConfFactory {
  override def properties: Set[String] = DefaultAuthConfFactory.properties

  override def authConf(conf: SparkConf): AuthConf = {
    val login = for {
      username <- conf.getOption("spark.cassandra.auth.username").orElse(sys.env.get("RINGSIDE_CASSANDRA_USERNAME"))
      password <- conf.getOption("spark.cassandra.auth.password").orElse(sys.env.get("RINGSIDE_CASSANDRA_PASSWORD"))
    } yield PasswordAuthConf(username, password)
    login.getOrElse(NoAuthConf)
  }
}
