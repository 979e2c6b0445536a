import { join } from 'node:path';
import type { Command } from '../host/exec.ts';
import { checkout } from '../host/paths.ts';

export const PRODUCT_IMAGE = 'ringside.local/ringside:dev';
export const SPARK_IMAGE = 'ringside.local/spark:dev';

export const sparkImageContext = join(checkout, 'images/spark');

/** One way of running a real Kubernetes cluster. Tests see no other difference between them than this. */
export interface Backend {
  readonly name: 'kind' | 'sealed';
  /** The three nodes that take pods. */
  readonly nodes: readonly string[];
  /** An image with the official Cassandra image's interface, which the nodes have or can pull. */
  readonly cassandraImage: string;

  /** Installs and builds what `create` needs, and gives the programs that users of the cluster run. */
  prepare(): Promise<{ kubectl: string; helm: string }>;
  /** Starts the cluster and writes its kubeconfig. */
  create(): Promise<void>;
  isRunning(): Promise<boolean>;
  /** Removes whatever `create` made, however far it got. */
  destroy(): Promise<void>;

  /** Builds the Dockerfile from the working tree, and makes it `PRODUCT_IMAGE` on every node. */
  loadProductImage(): Promise<void>;
  /** The same for the Dockerfile in `sparkImageContext`, and `SPARK_IMAGE`. */
  loadSparkImage(): Promise<void>;
  /** Kills the API server, and resolves when a new one answers. */
  restartApiServer(): Promise<void>;
  /** The command as it runs on this machine where pods can be reached, with `KUBECONFIG` set. Not every back end has such a place. */
  besidePods?: (command: Command) => Command;
  /** Runs a command as root in a node's file system and network, and gives its output. */
  onNode(node: string, command: Command): Promise<string>;
}
