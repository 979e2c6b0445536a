/** Spark's settings for one attempt of a Job. */
import type { Policy } from '../../../allocation/model.ts';
import type { Job } from '../../../api/job.ts';
import { driverName, stem } from '../../../pods/names.ts';
import { failureBudget } from '../failures.ts';
import type { Plan } from '../plan.ts';

type Settings = Record<string, string>;

/** A Job's `conf` can change these. */
const DEFAULTS: Settings = {
  // It has no login.
  'spark.ui.enabled': 'false',
  'spark.jars.ivy': '/tmp/ivy',
  // Spark keeps an executor until its shuffles are unreachable, which only a collection of the driver's heap finds out.
  'spark.cleaner.periodicGC.interval': '1min',
  'spark.decommission.enabled': 'true',
  'spark.storage.decommission.enabled': 'true',
  // The last executor has no peer to leave its blocks with, and would wait for one for ever.
  'spark.executor.decommission.forceKillTimeout': '120s',
};

const SECURITY: Settings = {
  'spark.authenticate': 'true',
  'spark.network.crypto.enabled': 'true',
  'spark.network.crypto.saslFallback': 'false',
  'spark.network.crypto.authEngineVersion': '2',
};

const EXTENSIONS = 'com.datastax.spark.connector.CassandraSparkExtensions';

/** Spark reads these as whole seconds. */
function seconds(milliseconds: number): string {
  return `${Math.ceil(milliseconds / 1000)}s`;
}

function allocationSettings(policy: Policy): Settings {
  // Some of Spark, such as barrier stages, works only with dynamic allocation off.
  if (policy.min === policy.max) return { 'spark.executor.instances': String(policy.max) };

  const dynamic = {
    enabled: 'true',
    'shuffleTracking.enabled': 'true',
    minExecutors: String(policy.min),
    maxExecutors: String(policy.max),
    initialExecutors: String(policy.initial),
    executorAllocationRatio: String(policy.allocationRatio),
    // Spark refuses none at all.
    schedulerBacklogTimeout: seconds(Math.max(1, policy.backlogTimeoutMs)),
    sustainedSchedulerBacklogTimeout: seconds(Math.max(1, policy.sustainedBacklogTimeoutMs)),
    executorIdleTimeout: seconds(policy.idleTimeoutMs),
    ...(Number.isFinite(policy.cachedIdleTimeoutMs) && {
      cachedExecutorIdleTimeout: seconds(policy.cachedIdleTimeoutMs),
    }),
  };
  return Object.fromEntries(Object.entries(dynamic).map(([key, value]) => [`spark.dynamicAllocation.${key}`, value]));
}

/** The rule by which Kubernetes fills it in. Spark would not leave it empty. */
function pullPolicyFor(image: string): string {
  const [, tag, digest] = /^[^@]*?(?::([^:/@]+))?(@.*)?$/.exec(image) ?? [];
  return (tag ?? (digest ? undefined : 'latest')) === 'latest' ? 'Always' : 'IfNotPresent';
}

function kubernetesSettings(job: Job, { image, executor }: Plan): Settings {
  const settings = {
    namespace: job.metadata.namespace,
    'driver.pod.name': driverName(job),
    'container.image': image.name,
    'container.image.pullPolicy': image.pullPolicy ?? pullPolicyFor(image.name),
    'executor.podNamePrefix': stem(job),
    'executor.podTemplateContainerName': 'executor',
    'executor.request.cores': `${executor.millicores}m`,
    'decommission.script': '/opt/spark/bin/ringside-decommission',
    'allocation.pods.allocator': 'org.apache.spark.scheduler.cluster.k8s.ReportingAllocator',
    // An executor ends with its own container, whatever a sidecar does.
    'executor.checkAllContainers': 'true',
    // The operator deletes a pod that has ended, once it has recorded why.
    'executor.deleteOnTermination': 'false',
    // With these off, the driver needs no rights to ConfigMaps, Services or claims.
    'executor.disableConfigMap': 'true',
    'driver.service.deleteOnTermination': 'false',
    'driver.ownPersistentVolumeClaim': 'false',
  };
  return Object.fromEntries(Object.entries(settings).map(([key, value]) => [`spark.kubernetes.${key}`, value]));
}

/** The list under this key, with one more class. */
function alsoIn(conf: Readonly<Settings>, key: string, name: string): Settings {
  const names = new Set([...(conf[key]?.split(',') ?? []).map((each) => each.trim()), name]);
  return { [key]: [...names].filter(Boolean).join() };
}

function connectorSettings(conf: Readonly<Settings>): Settings {
  if (conf['spark.cassandra.connection.host'] === undefined) return {};
  const ofRing = 'spark.cassandra.connection.ssl.verifyName' in conf;
  return {
    'spark.sql.catalog.cassandra': 'com.datastax.spark.connector.datasource.CassandraCatalog',
    'spark.cassandra.auth.conf.factory': 'dev.ringside.spark.RingLogin',
    ...(ofRing && { 'spark.cassandra.connection.factory': 'dev.ringside.spark.RingTls' }),
  };
}

/** `conf` is the Job's own, with its ring's. */
export function sparkSettings(job: Job, plan: Plan, policy: Policy, conf: Readonly<Settings>): Settings {
  return {
    ...DEFAULTS,
    ...connectorSettings(conf),
    ...conf,
    ...alsoIn(conf, 'spark.extraListeners', 'dev.ringside.spark.Counter'),
    ...alsoIn(conf, 'spark.sql.extensions', EXTENSIONS),
    ...SECURITY,
    ...allocationSettings(policy),
    ...kubernetesSettings(job, plan),
    'spark.executor.cores': String(policy.slots),
    // The operator ends the Job sooner, and can say why. This is for when it is down.
    'spark.executor.maxNumFailures': String(failureBudget(policy.max, plan.maxFailures) + policy.max + 1),
  };
}
