/** Kubernetes, the start script and Cassandra, as far as a managed ring's safety depends on them. */
import assert from 'node:assert/strict';

import { nextStep, ROLES, SURVEY } from './decide.ts';
import type { Action, NodeView, PodView, Standing, Step, Survey, View } from './model.ts';

interface Template {
  readonly starts: boolean;
}

interface Claim {
  standing: Standing;
  hostId?: string;
  /** The truth, which the operator cannot see. */
  readonly disk: { readonly hostId: string; holds: 'nothing' | 'part' | 'data' | 'handover' | 'farewell' };
}

interface Pod {
  state: PodView['state'];
  readonly template: Template;
  readonly address: string;
  order?: string;
  exit?: 'crashed' | 'decommissioned';
}

interface Place {
  readonly name: string;
  readonly rack: string;
  readonly ordinal: number;
  claim?: Claim | undefined;
  pod?: Pod | undefined;
}

const ORDINALS = 8;

export class World {
  wanted: number;
  template: Template = { starts: true };
  /** Of the one keyspace of a user's. */
  factor = 1;
  rolesFactor = 1;
  readonly places: Place[];
  readonly sets = new Map<string, { replicas: number; template: Template; observed: boolean }>();
  /** Cassandra's members, each with the address at which the others believe it to be. */
  readonly ring = new Map<string, string>();
  readonly #racks: readonly string[];
  #serial = 0;

  constructor(racks: readonly string[], wanted: number) {
    this.#racks = racks;
    this.wanted = wanted;
    this.places = racks.flatMap((rack) =>
      Array.from({ length: ORDINALS }, (_, ordinal) => ({ name: `${rack}-${ordinal}`, rack, ordinal })),
    );
  }

  get members(): Place[] {
    return this.places.filter(({ claim }) => claim && this.ring.has(claim.disk.hostId));
  }

  /** One pass of an operator that knows nothing of the last. */
  operate(): Step {
    const view = this.#view();
    const first = nextStep(view);
    const step = first === SURVEY ? nextStep({ ...view, survey: this.#survey() }) : first;
    assert(step !== SURVEY);
    if (step.action) this.#act(step.action);
    return step;
  }

  /** Lets Kubernetes, and then the pod, do the next thing that is due at this place. */
  advance(place: Place): void {
    const set = this.sets.get(place.rack);
    if (set) set.observed = true;
    const { pod } = place;

    if (pod?.state === 'terminating') place.pod = undefined;
    else if (!set || place.ordinal >= set.replicas) this.evict(place);
    else if (!place.claim) place.claim = { standing: 'new', disk: { hostId: `id${this.#serial++}`, holds: 'nothing' } };
    else if (!pod) place.pod = { state: 'pending', template: set.template, address: `ip${this.#serial++}` };
    else if (pod.state === 'pending') pod.state = 'running';
    else this.#runScript(pod, place.claim);
  }

  evict({ pod }: Place): void {
    if (pod) pod.state = 'terminating';
  }

  crash({ pod }: Place, exit: Pod['exit'] = 'crashed'): void {
    if (pod && pod.state !== 'terminating') Object.assign(pod, { state: 'pending', exit });
  }

  #runScript(pod: Pod, { disk }: Claim): void {
    const isAlone = () => !this.places.some(({ claim }) => ['part', 'handover'].includes(claim?.disk.holds ?? ''));
    const stop = (exit: Pod['exit']) => this.crash({ name: '', rack: '', ordinal: 0, pod }, exit);

    if (disk.holds === 'farewell') return stop('decommissioned');
    if (['nothing', 'part'].includes(disk.holds) && pod.order !== 'found' && pod.order !== 'join') return;
    if (!pod.template.starts) return stop('crashed');

    if (disk.holds === 'nothing') {
      assert(isAlone(), 'two nodes stream at once');
      assert.equal(pod.order, this.ring.size === 0 ? 'found' : 'join');
      disk.holds = 'part';
    } else if (disk.holds === 'part') {
      disk.holds = 'data';
      this.ring.set(disk.hostId, '');
    } else if (pod.state === 'running') {
      pod.state = 'ready';
    } else if (this.ring.get(disk.hostId) !== pod.address) {
      this.ring.set(disk.hostId, pod.address);
    } else if (pod.order === 'leave' && disk.holds === 'data') {
      assert(isAlone(), 'two nodes stream at once');
      disk.holds = 'handover';
    } else if (pod.order === 'leave') {
      disk.holds = 'farewell';
      this.ring.delete(disk.hostId);
    }
  }

  #isWhole(): boolean {
    return this.members.every(
      ({ pod, claim }) => pod?.state === 'ready' && this.ring.get(claim?.disk.hostId ?? '') === pod.address,
    );
  }

  #act(action: Action): void {
    if (action.kind === 'applySet') {
      assert(!this.members.some(({ rack, ordinal }) => rack === action.rack && ordinal >= action.replicas));
      this.sets.set(action.rack, { replicas: action.replicas, template: this.template, observed: false });
      return;
    }
    if (action.kind === 'replicateRoles') {
      assert(action.factor < this.rolesFactor || this.rolesFactor >= this.ring.size, 'a replica gets no roles');
      this.rolesFactor = action.factor;
      return;
    }

    const place = this.places.find(({ name }) => name === action.node)!;
    const claim = place.claim!;
    switch (action.kind) {
      case 'mark':
        if (action.standing !== 'left') assert(this.#isWhole(), `${action.standing} while a node is down`);
        if (action.standing === 'leaving') assert(this.ring.size > this.factor, 'too few nodes would be left');
        claim.standing = action.standing;
        break;
      case 'order':
        place.pod!.order = action.order;
        break;
      case 'enrol':
        assert.equal(action.first, this.ring.size === 1);
        Object.assign(claim, { standing: 'member', hostId: claim.disk.hostId });
        break;
      case 'deletePod':
        assert(place.pod?.state !== 'ready' || this.#isWhole(), 'a second node is taken down');
        this.evict(place);
        break;
      case 'deleteClaim':
        assert(['nothing', 'farewell'].includes(claim.disk.holds), 'data is deleted');
        place.claim = undefined;
    }
  }

  #view(): View {
    const racks = this.#racks.map((name) => {
      const set = this.sets.get(name);
      if (!set) return { name, replicas: 0, set: 'absent' } as const;
      const state = set.observed ? 'current' : 'unobserved';
      return { name, replicas: set.replicas, set: set.template === this.template ? state : 'outdated' } as const;
    });

    const nodes = this.places
      .filter(({ rack, ordinal, claim, pod }) => claim ?? pod ?? ordinal < (this.sets.get(rack)?.replicas ?? 0))
      .map(({ name, rack, ordinal, claim, pod }): NodeView => {
        const seen = pod && {
          ...pod,
          stale: pod.template !== this.sets.get(rack)?.template,
          decommissioned: pod.exit === 'decommissioned',
          trouble: pod.exit,
        };
        return {
          name,
          rack,
          ordinal,
          standing: claim?.standing ?? 'new',
          hasClaim: !!claim,
          hostId: claim?.hostId,
          pod: seen,
        };
      });
    return { wanted: this.wanted, racks, nodes };
  }

  #survey(): Survey {
    const factors = new Map([
      [ROLES, this.rolesFactor],
      ['system_distributed', 3],
      ['shop', this.factor],
    ]);
    return new Map(
      this.members.map(({ name, claim }) => {
        const { hostId } = claim!.disk;
        const peers = [...this.ring].filter(([id]) => id !== hostId).map(([id, address]) => ({ hostId: id, address }));
        return [name, { hostId, schemaVersion: '1', peers, seesAllUp: this.#isWhole(), factors }];
      }),
    );
  }
}
