import type { Settings } from '../config/settings.ts';
import { METRICS_PORT } from '../protocol/prometheus.ts';
import type { Subjects } from './registry.ts';

const PORT = 'spark.ringside.metrics.port';

/** In a pod, metrics are served to the cluster. Elsewhere only the driver serves them: on loopback, and if a port is given. */
export async function startMetrics(
  settings: Settings,
  subjects: Subjects,
  warn: (message: string) => void,
): Promise<Disposable | undefined> {
  const inPod = settings.get('spark.master') === 'kubernetes';
  const chosen = subjects.driver && settings.get(PORT);
  if (inPod && chosen !== undefined) warn(`Setting "${PORT}" has no effect in a Job, whose pods use ${METRICS_PORT}.`);

  const port = inPod ? METRICS_PORT : chosen;
  if (port === undefined || !settings.get('spark.ui.prometheus.enabled')) return undefined;
  const { serveMetrics } = await import('./server.ts');
  return serveMetrics({ host: inPod ? '' : '127.0.0.1', port }, subjects, warn);
}
