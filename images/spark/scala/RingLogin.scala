package dev.ringside.spark

import com.datastax.oss.driver.api.core.auth.AuthProvider
import com.datastax.spark.connector.cql.{AuthConf, AuthConfFactory, DefaultAuthConfFactory, NoAuthConf, PasswordAuthConf}
import org.apache.spark.SparkConf

/**
 * Takes the ring's credentials from the driver's variables, so that they are in no setting, which a program or an event log
 * could show. The connector hands them to executors with each task. A ring that has its own in the settings keeps those.
 */
object RingLogin extends AuthConfFactory {
  /** The connector's own would show the password wherever its settings are printed. */
  private final case class Login(username: String, password: String) extends AuthConf {
    override def authProvider: Option[AuthProvider] = PasswordAuthConf(username, password).authProvider
    override def toString: String = s"Login($username)"
  }

  override def properties: Set[String] = DefaultAuthConfFactory.properties

  override def authConf(conf: SparkConf): AuthConf = {
    val login = for {
      username <- conf.getOption("spark.cassandra.auth.username").orElse(sys.env.get("RINGSIDE_CASSANDRA_USERNAME"))
      password <- conf.getOption("spark.cassandra.auth.password").orElse(sys.env.get("RINGSIDE_CASSANDRA_PASSWORD"))
    } yield Login(username, password)
    login.getOrElse(NoAuthConf)
  }
}
