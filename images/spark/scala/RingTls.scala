package dev.ringside.spark

import java.io.ByteArrayInputStream
import java.net.InetSocketAddress
import java.security.{KeyFactory, KeyStore, PrivateKey}
import java.security.cert.{Certificate, CertificateException, CertificateFactory, X509Certificate}
import java.security.spec.PKCS8EncodedKeySpec
import java.util.Base64
import javax.net.ssl.{KeyManager, KeyManagerFactory, SSLContext, SSLEngine, TrustManagerFactory, X509TrustManager}

import scala.collection.JavaConverters._
import scala.util.Try

import com.datastax.oss.driver.api.core.CqlSession
import com.datastax.oss.driver.api.core.config.DriverConfigLoader
import com.datastax.oss.driver.api.core.metadata.EndPoint
import com.datastax.oss.driver.api.core.ssl.SslEngineFactory
import com.datastax.spark.connector.cql._
import org.apache.http.conn.ssl.DefaultHostnameVerifier
import org.apache.spark.SparkConf

/**
 * Connects as a ring's `tls` says. The connector alone takes only Java's key stores, and never looks at a certificate's name.
 * It is made on the driver, and travels to executors with each task. Without `serverNames`, any name will do.
 */
final case class RingTls(authorities: Option[String], client: Option[(String, String)], serverNames: Option[Seq[String]])
  extends CassandraConnectionFactory {

  def this() = this(
    sys.env.get("RINGSIDE_CASSANDRA_AUTHORITIES"),
    sys.env.get("RINGSIDE_CASSANDRA_CERTIFICATE").zip(sys.env.get("RINGSIDE_CASSANDRA_PRIVATE_KEY")).headOption,
    RingTls.serverNamesIn(new SparkConf()))

  override def toString: String = "RingTls"

  override def properties: Set[String] = Set(RingTls.ServerNames, RingTls.VerifyName)

  override def createSession(conf: CassandraConnectorConf): CqlSession = conf.contactInfo match {
    case IpBasedContactInfo(_, login, ssl) if ssl.enabled && ssl.trustStorePath.isEmpty =>
      val settings = DefaultConnectionFactory.connectorConfigBuilder(conf, DriverConfigLoader.programmaticBuilder())
      CqlSession
        .builder()
        .withConfigLoader(settings.build())
        .withAuthProvider(login.authProvider.orNull)
        .withSslEngineFactory(engines)
        .withSchemaChangeListener(new MultiplexingSchemaListener())
        .build()
    // Another ring, with settings of its own.
    case _ => DefaultConnectionFactory.createSession(conf)
  }

  private def engines: SslEngineFactory = new SslEngineFactory {
    override def newSslEngine(node: EndPoint): SSLEngine = {
      val address = node.resolve().asInstanceOf[InetSocketAddress]
      val context = SSLContext.getInstance("TLS")
      context.init(client.map(RingTls.keyManagers).orNull, Array(trustFor(address.getHostString)), null)

      val engine = context.createSSLEngine()
      engine.setUseClientMode(true)
      engine
    }

    override def close(): Unit = ()
  }

  private def trustFor(address: String): X509TrustManager = new X509TrustManager {
    private val ofAuthorities = RingTls.trustManager(authorities)

    override def checkServerTrusted(chain: Array[X509Certificate], kind: String): Unit = {
      ofAuthorities.checkServerTrusted(chain, kind)
      for (names <- serverNames.map(address +: _)) {
        if (!names.exists(name => Try(new DefaultHostnameVerifier().verify(name, chain.head)).isSuccess)) {
          throw new CertificateException(s"Cassandra's certificate is not for ${names.distinct.mkString(" or ")}.")
        }
      }
    }

    override def checkClientTrusted(chain: Array[X509Certificate], kind: String): Unit =
      ofAuthorities.checkClientTrusted(chain, kind)

    override def getAcceptedIssuers: Array[X509Certificate] = ofAuthorities.getAcceptedIssuers
  }
}

object RingTls {
  private val ServerNames = "spark.cassandra.connection.ssl.serverNames"
  private val VerifyName = "spark.cassandra.connection.ssl.verifyName"

  private def serverNamesIn(conf: SparkConf): Option[Seq[String]] =
    if (conf.getBoolean(VerifyName, true)) Some(conf.getOption(ServerNames).toList.flatMap(_.split(','))) else None

  private def certificatesIn(pem: String): Seq[Certificate] =
    CertificateFactory.getInstance("X.509").generateCertificates(new ByteArrayInputStream(pem.getBytes)).asScala.toSeq

  private def emptyStore(): KeyStore = {
    val store = KeyStore.getInstance("JKS")
    store.load(null, null)
    store
  }

  /** With no authorities, it trusts the public ones. */
  private def trustManager(authorities: Option[String]): X509TrustManager = {
    val store = authorities.map { pem =>
      val filled = emptyStore()
      for ((certificate, index) <- certificatesIn(pem).zipWithIndex) filled.setCertificateEntry(s"$index", certificate)
      filled
    }
    val factory = TrustManagerFactory.getInstance(TrustManagerFactory.getDefaultAlgorithm)
    factory.init(store.orNull)
    factory.getTrustManagers.head.asInstanceOf[X509TrustManager]
  }

  private def keyManagers(certificateAndKey: (String, String)): Array[KeyManager] = {
    val chain = certificatesIn(certificateAndKey._1)
    val encoded = Base64.getMimeDecoder.decode(certificateAndKey._2.replaceAll("-----.*-----", ""))
    val key: PrivateKey =
      KeyFactory.getInstance(chain.head.getPublicKey.getAlgorithm).generatePrivate(new PKCS8EncodedKeySpec(encoded))

    val store = emptyStore()
    store.setKeyEntry("client", key, Array.emptyCharArray, chain.toArray)
    val factory = KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm)
    factory.init(store, Array.emptyCharArray)
    factory.getKeyManagers
  }
}
