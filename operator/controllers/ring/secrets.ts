import type { Ring } from '../../api/ring.ts';
import type { Client } from '../../kube/client.ts';
import { secrets, secretValues } from '../../kube/resources.ts';
import { secretReferences } from '../../pods/ring-access.ts';
import type { MissingSecret } from './model.ts';

export interface SecretValues {
  readonly found: 'values';
  /** By the variable in which a pod gets each. */
  readonly values: Readonly<Record<string, string>>;
  /** Changes with the values, and says nothing of them. */
  readonly versions: readonly string[];
}

/** Only from the ring's own namespace, where whoever may create a pod can read them too. */
export async function readSecrets(client: Client, { metadata, spec }: Ring): Promise<SecretValues | MissingSecret> {
  const values: Record<string, string> = {};
  const versions: string[] = [];

  for (const [name, references] of Map.groupBy(secretReferences(spec), ({ secret }) => secret)) {
    const found = await client.get(secrets, { namespace: metadata.namespace, name });
    for (const wanted of references) {
      if (!found) return { found: 'noSecret', wanted };
      const held = secretValues(found);
      const value = held.get(wanted.key);
      if (value === undefined) return { found: 'noKey', wanted, keys: [...held.keys()] };
      values[wanted.variable] = value;
      versions.push(found.metadata.resourceVersion);
    }
  }
  return { found: 'values', values, versions };
}
