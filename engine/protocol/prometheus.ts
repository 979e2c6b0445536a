/** Where Prometheus finds a driver's or an executor's pod. */
export const METRICS_PORT = 9404;

/** The name of that port in the pod's spec, by which the chart's PodMonitor and NetworkPolicy know it. */
export const METRICS_PORT_NAME = 'metrics';
