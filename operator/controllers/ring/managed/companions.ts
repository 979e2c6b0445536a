/** Makes what a managed ring lacks beside its StatefulSets. Where that cannot be, each gives a sentence for the status. */
import type { Ring } from '../../../api/ring.ts';
import type { Client } from '../../../kube/client.ts';
import { type Resource, secrets, secretValues } from '../../../kube/resources.ts';
import { disruptionBudgetOf, newSuperuserSecret, servicesOf } from '../../../pods/cassandra/companions.ts';
import { isOwnedBy, managedNames } from '../../../pods/cassandra/names.ts';
import { disruptionBudgets, type Owned, ringServices } from '../resources.ts';
import { BUILT_IN, type Login } from './cassandra.ts';
import type { View } from './model.ts';
import { inUse } from './obstacles.ts';

export async function keepCompanions(client: Client, ring: Ring): Promise<string | undefined> {
  const { namespace } = ring.metadata;
  const wanted: [Resource<Owned>, { metadata: { name?: string } }[]][] = [
    [ringServices, servicesOf(ring)],
    [disruptionBudgets, [disruptionBudgetOf(ring)]],
  ];

  for (const [resource, objects] of wanted) {
    for (const object of objects) {
      const found = await client.get(resource, { namespace, name: object.metadata.name ?? '' });
      if (!found) await client.create(resource, namespace, object);
      else if (!isOwnedBy(ring, found)) return inUse(resource.kind, found);
    }
  }
  return undefined;
}

/** A Secret that exists is used as it is. A new one would not open data that is there already. */
export async function keepSuperuser(client: Client, ring: Ring, { nodes }: View): Promise<Login | string> {
  const identity = { namespace: ring.metadata.namespace, name: managedNames(ring).secret };
  const found = await client.get(secrets, identity);
  if (!found && nodes.some(({ hostId }) => hostId !== undefined)) {
    return `Secret "${identity.name}" is gone. Create it again, with the username and password of a superuser of the ring.`;
  }

  const held = secretValues(found ?? (await client.create(secrets, identity.namespace, newSuperuserSecret(ring))));
  const [username, password] = [held.get('username'), held.get('password')];
  if (username && password && username !== BUILT_IN.username) return { username, password };
  return `Secret "${identity.name}" must have a password, and a username other than "${BUILT_IN.username}".`;
}
