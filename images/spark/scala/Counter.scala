package dev.ringside.spark

import org.apache.spark.{Success, TaskFailedReason}
import org.apache.spark.scheduler._

/** Counts for a Job's `status.progress`, and for those of its `status.metrics` that Spark has an equivalent of. */
final class Counter extends SparkListener {
  for (counter <- Seq("tasksPlanned", "tasksSucceeded", "tasksFailed", "shuffleBytes")) Report.count(counter, 0)

  override def onStageSubmitted(stage: SparkListenerStageSubmitted): Unit =
    Report.count("tasksPlanned", stage.stageInfo.numTasks)

  override def onTaskEnd(task: SparkListenerTaskEnd): Unit = task.reason match {
    case Success =>
      Report.count("tasksSucceeded", 1)
      Report.count("shuffleBytes", task.taskMetrics.shuffleWriteMetrics.bytesWritten)
    case _: TaskFailedReason =>
      if (task.taskInfo.failed) Report.count("tasksFailed", 1)
  }

  override def onApplicationEnd(end: SparkListenerApplicationEnd): Unit = Report.writeOutcome()
}
