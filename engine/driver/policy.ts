import type { Settings } from '../config/settings.ts';
import type { Policy } from '../scheduler/events.ts';

export function policyOf(settings: Settings): Policy {
  const speculation = {
    quantile: settings.get('spark.speculation.quantile'),
    multiplier: settings.get('spark.speculation.multiplier'),
    minRuntime: settings.get('spark.speculation.minTaskRuntime'),
  };
  const exclusion = {
    maxFailedTasks: settings.get('spark.excludeOnFailure.application.maxFailedTasksPerExecutor'),
    timeout: settings.get('spark.excludeOnFailure.timeout'),
  };
  return {
    localityWait: settings.get('spark.locality.wait'),
    maxTaskFailures: settings.get('spark.task.maxFailures'),
    maxFetchFailures: settings.get('spark.stage.maxConsecutiveAttempts'),
    fair: settings.get('spark.scheduler.mode') === 'FAIR',
    speculation: settings.get('spark.speculation') ? speculation : undefined,
    exclusion: settings.get('spark.excludeOnFailure.enabled') ? exclusion : undefined,
  };
}
