// The constructor's types are private to Spark's packages.
package org.apache.spark.scheduler.cluster.k8s

import java.util.concurrent.TimeUnit

import com.fasterxml.jackson.databind.ObjectMapper
import dev.ringside.spark.Report
import io.fabric8.kubernetes.client.{KubernetesClient, KubernetesClientException}
import io.fabric8.kubernetes.client.dsl.base.{PatchContext, PatchType}
import org.apache.spark.{SecurityManager, SparkConf, SparkContext}
import org.apache.spark.util.{Clock, ThreadUtils}

/** Spark's own allocator, which also keeps the driver's report in an annotation of its pod. */
class ReportingAllocator(
    conf: SparkConf,
    security: SecurityManager,
    builder: KubernetesExecutorBuilder,
    client: KubernetesClient,
    snapshots: ExecutorPodsSnapshotsStore,
    clock: Clock)
  extends ExecutorPodsAllocator(conf, security, builder, client, snapshots, clock) {

  private val Annotation = "ringside.dev/report"
  private val PublishEverySeconds = 2

  /** Spark asks again in every round, so a refusal that is this old is of an executor that it no longer wants. */
  private val refusalLastsMs = 10000 + 2 * podAllocationDelay

  private var published = ""
  @volatile private var refusedAtMs = 0L

  override def start(applicationId: String, backend: KubernetesClusterSchedulerBackend): Unit = {
    super.start(applicationId, backend)

    val timer = ThreadUtils.newDaemonSingleThreadScheduledExecutor("ringside-report")
    val task: Runnable = () => if (SparkContext.getActive.exists(!_.isStopped)) publish()
    timer.scheduleWithFixedDelay(task, PublishEverySeconds, PublishEverySeconds, TimeUnit.SECONDS)
  }

  /** Spark only logs a refusal, such as a full quota's, and asks again. */
  override protected def requestNewExecutors(count: Int, applicationId: String, profile: Int, claims: Seq[String]): Unit =
    try {
      super.requestNewExecutors(count, applicationId, profile, claims)
      Report.setRefusal(None)
    } catch {
      case error: KubernetesClientException =>
        refusedAtMs = clock.getTimeMillis()
        Report.setRefusal(Some(wordsOf(error)))
        throw error
    }

  /** Without the client's own guess at the cause, and without the ID, which is new each time and would change the status. */
  private def wordsOf(refusal: KubernetesClientException): String =
    Option(refusal.getStatus)
      .fold(refusal.getMessage)(_.getMessage)
      .replaceFirst("^Forbidden!.*?may have been revoked\\. ", "")
      .replaceAll("-exec-\\d+", "-exec-ID")

  private def publish(): Unit = {
    if (clock.getTimeMillis() - refusedAtMs > refusalLastsMs) Report.setRefusal(None)
    val report = Report.text
    if (report == published) return

    val patch = new ObjectMapper().createObjectNode()
    patch.putObject("metadata").putObject("annotations").put(Annotation, report)
    try {
      val pod = client.pods.inNamespace(namespace).withName(kubernetesDriverPodName.get)
      pod.patch(PatchContext.of(PatchType.JSON_MERGE), patch.toString)
      published = report
    } catch {
      case error: KubernetesClientException => logWarning(s"The Job's status will be out of date: ${error.getMessage}")
    }
  }
}
