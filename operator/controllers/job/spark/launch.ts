/** What it takes to start a Spark Job's driver. */
import { DEFAULT_BUDGET_SHARE } from '../../../api/spark.ts';
import { shuffleDisk } from '../../../pods/shuffle.ts';
import { driverAccess } from '../../../pods/spark/access.ts';
import { sparkDriver } from '../../../pods/spark/driver.ts';
import { executorTemplate } from '../../../pods/spark/executor.ts';
import type { Launch, Launched, Observation } from '../model.ts';
import type { Plan } from '../plan.ts';
import { topologyOf } from '../topology.ts';
import { connectorLimits, reserve, unfitBudget } from './budget.ts';
import { sparkSettings } from './settings.ts';

export function launchSpark(
  plan: Plan,
  { job, rivals }: Observation,
  { ring, policy, conf, driver }: Launch,
): Launched {
  const { spec } = plan;
  const datacenter = conf['spark.cassandra.connection.localDC'];
  const members = (ring?.status?.members ?? []).filter((each) => (datacenter ?? each.datacenter) === each.datacenter);
  const nodes = topologyOf(job, members, datacenter).map(({ node }) => node);
  if (policy.placement === 'required' && nodes.length === 0) {
    const message = `No node of the datacenter "${datacenter}" is known, and spec.executors.placement is required.`;
    return { hold: { reason: 'RingNotReady', message } };
  }

  const allowance = ring?.spec.budget && {
    budget: ring.spec.budget,
    share: spec.spark?.budgetShare ?? DEFAULT_BUDGET_SHARE,
    members: Math.max(members.length, 1),
    slots: policy.max * policy.slots,
  };
  const unfit = allowance && unfitBudget(allowance);
  if (unfit) return { hold: unfit };

  const { held: budgetShare, wait } = allowance ? reserve(job, rivals, allowance.share) : {};
  if (wait) return { budgetShare, hold: wait };

  const { pod, files } = sparkDriver(job, {
    ...driver,
    args: spec.args ?? [],
    mainClass: spec.spark?.mainClass,
    settings: sparkSettings(job, plan, policy, { ...conf, ...(allowance && connectorLimits(allowance, conf)) }),
    executorTemplate: executorTemplate(job, {
      program: plan.program,
      image: plan.image,
      resources: plan.executor,
      attachments: spec,
      overlays: plan.overlays.executor,
      disk: shuffleDisk(job, spec.shuffle),
      nodes,
      placement: policy.placement,
    }),
  });
  return { budgetShare, action: { kind: 'startDriver', pod, files, access: driverAccess(job) } };
}
