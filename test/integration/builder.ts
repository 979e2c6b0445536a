import { Session, type SessionBuilder } from '../../engine/api/index.ts';

export function builderWith(settings: Record<string, string | number | boolean>): SessionBuilder {
  return Object.entries(settings).reduce((builder, [key, value]) => builder.config(key, value), Session.builder());
}
