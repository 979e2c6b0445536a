import type { CoreV1EventList } from '@kubernetes/client-node';

import type { Testbed } from '../../testbed/index.ts';

interface Stored<Status> {
  readonly metadata: { uid: string; resourceVersion: string; generation: number };
  readonly status?: Status;
}

/** An object of one of Ringside's kinds, seen only through kubectl. */
export abstract class Resource<Status extends { reason: string }> {
  /** Its kind, as kubectl takes it. */
  protected abstract readonly shortName: string;
  protected readonly testbed: Testbed;
  readonly namespace: string;
  readonly name: string;

  constructor(testbed: Testbed, namespace: string, name: string) {
    this.testbed = testbed;
    this.namespace = namespace;
    this.name = name;
  }

  abstract until(what: string, holds: (status: Status) => unknown): Promise<Status>;

  kubectl(...args: string[]): Promise<string> {
    return this.testbed.kubectl([`--namespace=${this.namespace}`, ...args]);
  }

  object(): Promise<Stored<Status>> {
    return this.get(this.shortName, this.name);
  }

  edit(spec: object): Promise<string> {
    return this.kubectl('patch', this.shortName, this.name, '--type=merge', `--patch=${JSON.stringify({ spec })}`);
  }

  reaches(reason: string): Promise<Status> {
    return this.until(`the reason ${reason}`, (status) => status.reason === reason);
  }

  protected get<Value>(...args: string[]): Promise<Value> {
    return this.testbed.get<Value>([...args, `--namespace=${this.namespace}`]);
  }

  /** The messages of the Events with these fields, oldest first. */
  protected async eventsWith(fields: string): Promise<string[]> {
    const { items } = await this.get<CoreV1EventList>('events', `--field-selector=${fields}`);
    return items.map(({ message }) => message ?? '');
  }
}
