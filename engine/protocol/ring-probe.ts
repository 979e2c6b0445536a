/** What `ringside probe` is told, and what it answers in its termination message. */
import { z } from 'zod';

import { environment } from './launch.ts';

export const ringTarget = z.object({
  contactPoints: z.array(z.string()),
  port: z.int(),
  /** Unless a variable gives it. */
  username: z.string().optional(),
  /** Without names, a certificate may have any. */
  tls: z.object({ serverNames: z.array(z.string()).optional() }).optional(),
});

export type RingTarget = z.infer<typeof ringTarget>;

const summary = z.object({
  clusterName: z.string(),
  datacenters: z.array(z.object({ name: z.string(), size: z.int().min(0) })),
});

export type RingSummary = z.infer<typeof summary>;

export const probeAnswer = z.union([summary, z.object({ error: z.string() })]);

export type ProbeAnswer = z.infer<typeof probeAnswer>;

/** The target, completed with the values of the variables in `environment`. */
export function ringAddress(target: RingTarget, values: Readonly<Record<string, string | undefined>>) {
  const username = target.username ?? values[environment.cassandraUsername];
  const password = values[environment.cassandraPassword];
  return {
    contactPoints: target.contactPoints,
    port: target.port,
    credentials: username === undefined || password === undefined ? undefined : { username, password },
    tls: target.tls && {
      ca: values[environment.cassandraAuthorities],
      cert: values[environment.cassandraCertificate],
      key: values[environment.cassandraPrivateKey],
      serverNames: target.tls.serverNames,
    },
  };
}

export function summaryOf(ring: { clusterName: string; hosts: readonly { datacenter: string }[] }): RingSummary {
  const grouped = Map.groupBy(ring.hosts, ({ datacenter }) => datacenter);
  const datacenters = [...grouped].map(([name, hosts]) => ({ name, size: hosts.length }));
  return { clusterName: ring.clusterName, datacenters: datacenters.sort((a, b) => a.name.localeCompare(b.name)) };
}
