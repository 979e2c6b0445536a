/** The faults that strike a local cluster. Each arms itself before the workload, and afterwards proves that it struck. */
import { globSync } from 'node:fs';
import { basename } from 'node:path';

import { corrupt, remove } from './damage.ts';
import type { Dice } from './dice.ts';
import { cut, fill, portsOf } from './host.ts';
import type { Scene, Task } from './scene.ts';
import type { Phase } from './workloads.ts';

export interface Plot {
  readonly scene: Scene;
  readonly dice: Dice;
  /** The process of each Cassandra node, by its address. */
  readonly ring: Record<string, number>;
  /** The timeout, for a fault that `isSilent`. */
  readonly silenceMs: number;
  /** Calls `strike` at the seed's moment in a phase. One that gives false is called again as the next task starts. */
  at(phase: Phase, strike: (task: Task) => unknown, options?: { atOnce: boolean }): void;
  /** Records what was done, where the driver's death cannot lose it. */
  tell(what: string): void;
}

export interface Fault {
  /** What the workload must have. */
  readonly needs: Phase;
  /** Set if it needs namespaces of its own. */
  readonly confined?: true;
  readonly needsRing?: true;
  /** Set if it is noticed only by a timeout. Only then is that short, since a busy machine is silent too. */
  readonly isSilent?: true;
  readonly killsDriver?: true;
  readonly conf?: Record<string, string>;
  /** The conditions with which the workload may fail. With none, it must give the right answer. */
  readonly mayFail?: readonly string[];
  /** Gives a function for when the workload has ended, which gives the proof, if there is any. */
  arm(plot: Plot): () => string | undefined | Promise<string | undefined>;
}

const other = (scene: Scene, executor: string) => scene.executors.find((id) => id !== executor)!;

function failureOf(tasks: readonly Task[], condition: RegExp): string | undefined {
  const task = tasks.find(({ end }) => condition.test(end?.failure?.condition ?? ''));
  return (
    task && `task ${task.stage}.${task.task} (${task.phases.join(', ')}) failed with ${task.end!.failure!.condition}`
  );
}

function signal({ scene, tell }: Plot, executor: string, name: NodeJS.Signals): void {
  process.kill(scene.pidOf(executor), name);
  tell(`sent ${name} to executor ${executor}`);
}

function killDuring(phase: Phase): Fault {
  return {
    needs: phase,
    arm(plot) {
      let struck: Task[] = [];
      plot.at(phase, (task) => {
        // A fetch has two ends.
        const isServer = phase === 'fetch' && plot.dice.below(2, 'end') === 0;
        struck = [task];
        signal(plot, isServer ? other(plot.scene, task.executor) : task.executor, 'SIGKILL');
      });
      return () => failureOf(struck, /CONNECTION_LOST|FETCH_FAILED/);
    },
  };
}

const killDraining: Fault = {
  needs: 'fetch',
  arm(plot) {
    const { scene, dice } = plot;
    let [victim, copy] = ['', ''];
    const isCopied = (name: string) => scene.files(`stage-*/${name}`).length > 1;

    plot.at('fetch', ({ executor }) => {
      const held = scene.outputs().filter((output) => output.executor === executor);
      if (held.length < 2) return false;
      const names = held.map(({ stage, task, attempt }) => `shuffle-${stage}-${task}-${attempt}.data`);
      const taker = other(scene, executor);
      signal(plot, executor, 'SIGTERM');

      return scene.until(() => {
        if (scene.removalOf(executor)) return true;
        if (!(copy = names.find(isCopied) ?? '')) return false;
        signal(plot, (victim = dice.among([executor, taker], 'end')), 'SIGKILL');
        return true;
      });
    });
    return () => (scene.removalOf(victim)?.lost ? `it was lost after ${copy} had begun to move` : undefined);
  },
};

/** Every write task has succeeded, and the driver has yet to publish their files. */
function whenAllStaged({ scene }: Plot, strike: (last: Task) => void): void {
  scene.watch((event) => {
    const written = scene.tasks.filter(({ phases, end }) => phases.includes('write') && end?.status === 'succeeded');
    const stage = scene.events.find((each) => each.kind === 'stage-submitted' && each.stage === written[0]?.stage);
    if (event.kind !== 'task-ended' || written.length !== stage?.tasks) return false;
    strike(written.at(-1)!);
    return true;
  });
}

const killCommitting: Fault = {
  needs: 'write',
  arm(plot) {
    let staged = 0;
    whenAllStaged(plot, ({ executor }) => {
      signal(plot, plot.dice.among([executor, other(plot.scene, executor)], 'end'), 'SIGKILL');
      staged = globSync('table/_staging-*/**/*', { cwd: plot.scene.folder }).length;
    });
    return () => (staged > 0 ? `${staged} files were staged and not yet published` : undefined);
  },
};

const freeze: Fault = {
  needs: 'fetch',
  isSilent: true,
  arm(plot) {
    const { scene, dice, silenceMs } = plot;
    const returns = dice.among(['before it is missed', 'once it is lost', 'once it is lost', 'never'], 'return');
    let [frozen, hasReturned]: [Task | undefined, boolean] = [undefined, false];

    plot.at(dice.among(['map', 'fetch'], 'phase'), (task) => {
      const thaw = () => (
        signal(plot, task.executor, 'SIGCONT'),
        (hasReturned = !task.end || returns === 'once it is lost')
      );
      frozen = task;
      signal(plot, task.executor, 'SIGSTOP');
      if (returns === 'before it is missed') setTimeout(thaw, silenceMs / 4);
      if (returns === 'once it is lost') scene.watch(() => scene.removalOf(task.executor) && thaw());
    });
    return () => {
      if (returns === 'before it is missed')
        return hasReturned ? 'its task was still running when it returned' : undefined;
      return frozen && failureOf([frozen], /CONNECTION_LOST/);
    };
  },
};

function cutBetween(ends: 'executors' | 'executor and driver'): Fault {
  return {
    needs: 'fetch',
    confined: true,
    isSilent: true,
    conf: { 'spark.shuffle.io.retryWait': '100ms' },
    mayFail: ends === 'executors' ? ['FETCH_FAILED'] : [],
    arm({ scene, dice, silenceMs, at, tell }) {
      const ports = (executor: string) => portsOf(scene.pidOf(executor));
      const how = dice.among(['drop', 'reject with tcp reset'] as const, 'manner');
      // Each try at dialling a silent peer takes ten seconds, so that cut always heals.
      const longest = ends === 'executors' && how === 'drop' ? 1.5 * silenceMs : Infinity;
      const lastsMs = dice.among([silenceMs / 4, 1.5 * silenceMs, longest], 'duration');
      let [made, packets]: [ReturnType<typeof cut> | undefined, number | undefined] = [undefined, undefined];
      const heal = () => (packets ??= made?.heal());

      at(ends === 'executors' ? 'fetch' : dice.among(['map', 'fetch'], 'phase'), ({ executor }) => {
        made = cut(ends === 'executors' ? scene.executors.map((id) => ports(id).peers) : [ports(executor).driver], how);
        tell(`cut between ${ends} for ${lastsMs} ms: ${how}`);
        if (lastsMs < Infinity) setTimeout(heal, lastsMs).unref();
      });
      return () => (heal() ? `${packets} packets were stopped` : undefined);
    },
  };
}

function spoilShuffle(how: 'delete' | 'corrupt'): Fault {
  return {
    needs: 'fetch',
    // An index that is in memory would hide the damage.
    conf: { 'spark.shuffle.service.index.cache.size': '0' },
    arm({ scene, dice, at, tell }) {
      let spoilt: Task | undefined;
      const strike = (reader: Task) => {
        const outputs = scene.parentsOf(reader).flatMap((stage) => scene.outputs(stage));
        const { stage, task, attempt } = (spoilt = dice.among(outputs, 'output'));
        const extension = dice.among(['data', 'data', 'index'], 'file');
        const [path] = scene.files(`stage-${stage}/shuffle-${stage}-${task}-${attempt}.${extension}`);
        // The last blocks are the likeliest to be still unread.
        tell(`${how === 'delete' ? remove(path!) : corrupt(path!, dice, 0.8)} ${basename(path!)}`);
      };
      at('fetch', strike, { atOnce: true });

      return () => {
        const isRerun = ({ stage, task, end }: Task) => stage === spoilt?.stage && task === spoilt.task && end?.rerun;
        const failure = failureOf(scene.tasks, /FETCH_FAILED/);
        return failure && scene.tasks.some(isRerun) ? `${failure}, and its map task ran again` : failure;
      };
    },
  };
}

function spoilBlock(how: 'delete' | 'corrupt'): Fault {
  return {
    needs: 'cache read',
    arm({ scene, dice, tell }) {
      let since = Infinity;
      scene.watch((event) => {
        const isRead = event.kind === 'task-started' && scene.running('cache read').length > 0;
        if (!isRead) return false;
        const path = dice.among(scene.files('block-*'), 'block');
        tell(`${how === 'delete' ? remove(path) : corrupt(path, dice, 0)} ${basename(path)}`);
        since = scene.events.length;
        return true;
      });
      return () => {
        const dropped = scene.events.slice(since).find((event) => event.kind === 'block-changed' && !event.held);
        return dropped && `block ${dropped.partition} was dropped`;
      };
    },
  };
}

const fillDisk: Fault = {
  needs: 'map',
  confined: true,
  mayFail: ['DISK_FULL'],
  arm({ scene, dice, at, tell }) {
    const isPassing = dice.below(2, 'duration') === 0;
    let filler: Disposable | undefined;
    const proof = () => failureOf(scene.tasks, /DISK_FULL/);

    at('map', () => {
      filler = fill(scene.localDir);
      tell(`filled the disk ${isPassing ? 'until a task fails' : 'for good'}`);
      if (isPassing) scene.watch(() => proof() && (filler![Symbol.dispose](), true));
    });
    return () => (filler?.[Symbol.dispose](), proof());
  },
};

function killDriver(when: 'tasks' | 'commit'): Fault {
  return {
    needs: when === 'commit' ? 'write' : 'fetch',
    killsDriver: true,
    arm(plot) {
      const { scene, dice, at, tell } = plot;
      const die = (moment: string) => (tell(`killed the driver ${moment}`), process.kill(process.pid, 'SIGKILL'));
      const count = (pattern: string) => globSync(`table/${pattern}`, { cwd: scene.folder }).length;

      if (when === 'tasks') {
        const phase = dice.among(['map', 'fetch'] as const, 'phase');
        at(phase, ({ stage, task }) => die(`while task ${stage}.${task} (${phase}) ran`));
      } else {
        whenAllStaged(plot, () => {
          const before = count('part-*');
          const published = dice.below(6, 'published');
          const isDue = () => count('part-*') >= before + published || count('_commits/*.outcome') > 0;
          void scene.until(() => isDue() && die(`in its commit, with ${count('part-*') - before} more files in place`));
        });
      }
      return () => undefined;
    },
  };
}

function killReplica(needs: Phase, phase = needs): Fault {
  return {
    needs,
    needsRing: true,
    arm({ scene, dice, ring, at, tell }) {
      const [address, pid] = dice.among(Object.entries(ring), 'node');
      let struck: Task[] = [];
      at(phase, () => {
        process.kill(pid, 'SIGKILL');
        tell(`killed Cassandra at ${address}`);
        struck = scene.running(phase);
      });
      return () => {
        const retried = scene.tasks.reduce((total, { end }) => total + (end?.counts?.requestsRetried ?? 0), 0);
        const effect = failureOf(scene.tasks, /^CASSANDRA/) ?? `${retried} requests were sent again`;
        return struck.length > 0 ? `${struck.length} tasks (${phase}) were running, and ${effect}` : undefined;
      };
    },
  };
}

export const faults: Record<string, Fault> = {
  'kill an executor in a map task': killDuring('map'),
  'kill an executor in a fetch': killDuring('fetch'),
  'kill an executor in a cache fill': killDuring('cache fill'),
  'kill an executor in a drain': killDraining,
  'kill an executor in a write': killDuring('write'),
  'kill an executor at the commit': killCommitting,
  'freeze an executor': freeze,
  'cut between executors': cutBetween('executors'),
  'cut between executor and driver': cutBetween('executor and driver'),
  'delete a shuffle file': spoilShuffle('delete'),
  'corrupt a shuffle file': spoilShuffle('corrupt'),
  'delete a cached block': spoilBlock('delete'),
  'corrupt a cached block': spoilBlock('corrupt'),
  'fill the shuffle disk': fillDisk,
  'kill the driver': killDriver('tasks'),
  'kill the driver in a commit': killDriver('commit'),
  'kill a Cassandra node in a scan': killReplica('Cassandra scan'),
  'kill a Cassandra node in a write': killReplica('Cassandra write', 'write'),
};
