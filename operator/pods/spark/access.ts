/** What lets a Spark driver make its executors. */
import type { Job } from '../../api/job.ts';
import type { V1ObjectMeta } from '../../kube/manifests.ts';
import { ownedBy } from '../names.ts';

export interface DriverAccess {
  readonly account: { readonly metadata: V1ObjectMeta };
  readonly role: { readonly metadata: V1ObjectMeta; readonly rules: readonly object[] };
  readonly binding: { readonly metadata: V1ObjectMeta; readonly roleRef: object; readonly subjects: readonly object[] };
}

/** The chart's admission policy knows a driver by this prefix, and its Job by the rest. */
export function accountName(job: Job): string {
  return `ringside-spark-${job.metadata.uid}`;
}

/** A Role cannot tell one pod from another by its labels. The admission policy confines the writes to the Job's own. */
export function driverAccess(job: Job): DriverAccess {
  const name = accountName(job);
  const metadata = ownedBy(job, name);
  const verbs = ['get', 'list', 'watch', 'create', 'patch', 'deletecollection'];
  return {
    account: { metadata },
    role: { metadata, rules: [{ apiGroups: [''], resources: ['pods'], verbs }] },
    binding: {
      metadata,
      roleRef: { apiGroup: 'rbac.authorization.k8s.io', kind: 'Role', name },
      subjects: [{ kind: 'ServiceAccount', name, namespace: job.metadata.namespace }],
    },
  };
}
