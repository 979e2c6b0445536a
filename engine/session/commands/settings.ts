import { declaredSettings } from '../../config/settings.ts';
import { resolveExpression } from '../../plan/analyzer/expression.ts';
import { RingsideError } from '../../errors/error.ts';
import type { Relation } from '../../plan/analyzer/relation.ts';
import type { Expression } from '../../sql/syntax.ts';
import { machineTimeZone } from '../../config/session.ts';
import { redacted, shownPairs, textTable } from '../results.ts';
import type { SessionState } from '../state.ts';
import { findVariable, variableError } from '../variables.ts';
import type { Handlers } from './handlers.ts';

const UNSET = '<undefined>';
const MAX_OFFSET_SECONDS = 18n * 3600n;

function set(session: SessionState, written: string, value: string | undefined): Relation {
  const key = written.replace(/^hive(var|conf):/, '');
  if (value !== undefined && findVariable(session.variables, key.split('.'))) {
    throw variableError('UNSUPPORTED_FEATURE.SET_VARIABLE_USING_SET', { name: key });
  }
  if (value !== undefined) session.configure({ [key]: value });
  return textTable(['key', 'value'], [[written, redacted(key, session.settings.text(key) ?? UNSET)]]);
}

/** A name, or an interval as the offset from UTC. */
function zoneOf(syntax: Expression, { environment }: SessionState): string {
  const { expr } = resolveExpression(syntax, { environment, scopes: [] });
  const value = environment.constant(expr);
  if (typeof value === 'string' && expr.type.kind === 'string') return value;

  if (typeof value === 'bigint' && expr.type.kind === 'day_time_interval' && value % 1_000_000n === 0n) {
    const seconds = (value < 0n ? -value : value) / 1_000_000n;
    const clock = [seconds / 3600n, (seconds / 60n) % 60n, seconds % 60n].map((part) => String(part).padStart(2, '0'));
    const offset = `${value < 0n ? '-' : '+'}${clock.slice(0, seconds % 60n === 0n ? 2 : 3).join(':')}`;
    if (seconds <= MAX_OFFSET_SECONDS) return seconds === 0n ? 'Z' : offset;
  }
  const message = 'A time zone is a name, LOCAL, or an interval of whole seconds within 18 hours.';
  throw new RingsideError('INVALID_INTERVAL_FORMAT.TIMEZONE_INTERVAL_OUT_OF_RANGE', message, {
    position: syntax.position,
  });
}

export const settingHandlers = {
  set: ({ key, value }, session) => set(session, key, value),

  'set-time-zone': ({ zone }, session) =>
    set(session, 'spark.sql.session.timeZone', zone === 'local' ? machineTimeZone() : zoneOf(zone, session)),

  'list-settings'({ verbose }, { settings }) {
    if (!verbose) return textTable(['key', 'value'], shownPairs(settings.entries()));
    const rows = [...declaredSettings].map(([key, { doc }]) => [
      key,
      redacted(key, settings.text(key) ?? UNSET),
      doc,
      '',
    ]);
    return textTable(['key', 'value', 'meaning', 'Since version'], rows.sort());
  },

  reset({ key }, session) {
    session.reset(key);
    return undefined;
  },
} satisfies Handlers;
