/** A stage as it travels to executors. V8's own format keeps every value exactly, -0 included, and shared nodes shared. */
import { deserialize, serialize } from 'node:v8';

import { Settings } from '../../config/settings.ts';
import type { StagePlan } from './stage.ts';

export function encodeStage({ plan, inputs, sink }: StagePlan, settings: Settings): Uint8Array {
  return serialize({ plan, inputs, sink, settings: settings.entries() });
}

export function decodeStage(code: Uint8Array): StagePlan & { settings: Settings } {
  const stage = deserialize(code) as StagePlan & { settings: Record<string, string> };
  return { ...stage, settings: Settings.defaults.with(stage.settings) };
}
