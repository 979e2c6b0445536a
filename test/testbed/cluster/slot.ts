import { join } from 'node:path';
import { Slot } from '../host/slot.ts';

export const slot = new Slot('cluster');

export const kubeconfigFile = join(slot.directory, 'kubeconfig');

/** Holds kubectl and helm. */
export const binDirectory = join(slot.directory, 'bin');
