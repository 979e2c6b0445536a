/** Loaded at the first scrape, so that a job that nobody scrapes never loads prom-client. */
import { collectDefaultMetrics, Counter, Gauge, Registry } from 'prom-client';

import type { ApplicationState } from '../events/state.ts';
import type { Vitals } from '../executor/executor.ts';
import { driverMetrics } from './driver.ts';
import { executorMetrics } from './executor.ts';
import type { Metric } from './metric.ts';

/** What one process has to tell. A local driver has an executor within it. */
export interface Subjects {
  readonly driver?: ApplicationState | undefined;
  readonly executor?: Vitals | undefined;
}

function register<Source>(registry: Registry, metrics: readonly Metric<Source>[], source: Source): void {
  for (const metric of metrics) {
    function collect(this: Counter | Gauge): void {
      const read = metric.read(source);
      this.reset();
      for (const { labels = {}, value } of typeof read === 'number' ? [{ value: read }] : read) this.inc(labels, value);
    }
    const { name, help, labels: labelNames = [] } = metric;
    const configuration = { name, help, labelNames, collect, registers: [] };
    registry.registerMetric(name.endsWith('_total') ? new Counter(configuration) : new Gauge(configuration));
  }
}

export function registryOf({ driver, executor }: Subjects): Registry {
  const registry = new Registry();
  if (driver) register(registry, driverMetrics, driver);
  if (executor) register(registry, executorMetrics, executor);
  collectDefaultMetrics({ register: registry });
  return registry;
}
