package dev.ringside.spark

import scala.collection.JavaConverters._

import com.datastax.spark.connector.datasource.CassandraTable
import org.apache.spark.sql.catalyst.analysis.TableOutputResolver
import org.apache.spark.sql.catalyst.plans.logical.{AppendData, LogicalPlan, OverwriteByExpression, V2WriteCommand}
import org.apache.spark.sql.catalyst.rules.Rule
import org.apache.spark.sql.execution.datasources.v2.DataSourceV2Relation

/** SQL's INSERT matches columns by position, as it does in the native runtime. The connector alone always goes by name. */
object InsertByPosition extends Rule[LogicalPlan] {
  override def apply(plan: LogicalPlan): LogicalPlan = plan.resolveOperators {
    case write: AppendData => named(write).fold(write)(query => write.copy(query = query, isByName = true))
    case write: OverwriteByExpression => named(write).fold(write)(query => write.copy(query = query, isByName = true))
  }

  /** The native runtime's order is the primary key, and then the other columns by name. */
  private def named(write: V2WriteCommand): Option[LogicalPlan] = write.table match {
    case relation @ DataSourceV2Relation(table: CassandraTable, columns, _, _, _) if !write.isByName && write.query.resolved =>
      val key = table.metadata.getPrimaryKey.asScala.map(_.getName.asInternal)
      val (ofKey, others) = columns.partition(column => key.contains(column.name))
      val inOrder = ofKey.sortBy(column => key.indexOf(column.name)) ++ others.sortBy(_.name)
      Some(TableOutputResolver.resolveOutputColumns(relation.name, inOrder, write.query, byName = false, conf))
    case _ => None
  }
}
