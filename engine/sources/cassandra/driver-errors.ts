import { errors, types } from 'cassandra-driver';

import { messageOf } from '../../errors/error.ts';

const codes: Readonly<Record<keyof typeof types.responseErrorCodes, number>> = types.responseErrorCodes;

/** A read or write *failure* is not among them: too many tombstones or too large a row fail the same way again. */
const PASSING_CODES: ReadonlySet<number> = new Set([
  codes.unavailableException,
  codes.overloaded,
  codes.isBootstrapping,
  codes.truncateError,
  codes.readTimeout,
  codes.writeTimeout,
]);

const OVERLOAD_CODES: ReadonlySet<number> = new Set([codes.overloaded, codes.readTimeout, codes.writeTimeout]);

const REFUSAL_CODES: ReadonlySet<number> = new Set([codes.unavailableException, codes.isBootstrapping]);

function errorsByHost(error: errors.NoHostAvailableError): [string, unknown][] {
  return Object.entries((error.innerErrors ?? {}) as Record<string, unknown>).filter(([, inner]) => inner !== null);
}

export function isRefusedLogin(error: unknown): boolean {
  if (error instanceof errors.NoHostAvailableError) {
    return errorsByHost(error).some(([, inner]) => isRefusedLogin(inner));
  }
  return error instanceof errors.AuthenticationError;
}

/** Node's codes for a certificate that does not verify, and for OpenSSL's other errors. */
const TLS_CODE = /CERT|SIGNATURE|^ERR_(SSL|TLS)_|^INVALID_(CA|PURPOSE)$/;

export function isTlsFailure(error: unknown): boolean {
  if (error instanceof errors.NoHostAvailableError) return errorsByHost(error).some(([, inner]) => isTlsFailure(inner));
  const { code, innerError } = (error ?? {}) as { code?: unknown; innerError?: unknown };
  return TLS_CODE.test(String(code)) || (innerError !== undefined && isTlsFailure(innerError));
}

/** Whether the request that gave this error of cassandra-driver may succeed later, or on another node. */
export function mayPass(error: unknown): boolean {
  if (error instanceof errors.ResponseError) return PASSING_CODES.has(error.code);
  if (error instanceof errors.NoHostAvailableError) return !isRefusedLogin(error);
  if (error instanceof errors.OperationTimedOutError || error instanceof errors.BusyConnectionError) return true;
  return typeof error === 'object' && error !== null && 'isSocketError' in error;
}

/** Whether the node has more to do than it can: it says so, or it or its replicas did not answer in time. */
export function isOverload(error: unknown): boolean {
  if (error instanceof errors.ResponseError) return OVERLOAD_CODES.has(error.code);
  if (error instanceof errors.NoHostAvailableError) return errorsByHost(error).some(([, inner]) => isOverload(inner));
  return error instanceof errors.OperationTimedOutError || error instanceof errors.BusyConnectionError;
}

/** Whether a write to one partition that gave this error is sure to have changed nothing. A time-out leaves that open. */
export function wasNotApplied(error: unknown): boolean {
  if (error instanceof errors.ResponseError) return REFUSAL_CODES.has(error.code);
  return error instanceof errors.NoHostAvailableError;
}

/** What went wrong, as a clause. cassandra-driver's own message names one host and points to a property for the rest. */
export function reasonOf(error: unknown): string {
  const byHost = error instanceof errors.NoHostAvailableError ? errorsByHost(error) : [];
  if (byHost.length === 0) return clause(error);

  const shown = byHost.slice(0, 3).map(([host, inner]) => `${host}: ${clause(inner)}`);
  const hidden = byHost.length - shown.length;
  return shown.join('; ') + (hidden > 0 ? `; and ${hidden} more` : '');
}

function clause(error: unknown): string {
  const message = messageOf(error);
  if (message.includes('ECONNREFUSED')) return 'nothing is listening';
  if (message.includes('requires authentication')) return 'it asks for a username and password, and none were given';

  const [, ssl] = /:SSL routines:\w*:([^:]+)/.exec(message) ?? [];
  if (ssl?.includes('alert')) return `${ssl}; it may want a client certificate that it trusts`;
  return ssl ?? message.replace(/\.$/, '');
}

export function isTimeout(error: unknown): boolean {
  if (error instanceof errors.ResponseError) return error.code === codes.readTimeout;
  return error instanceof errors.OperationTimedOutError;
}

/** A replica gave a read up, as it does at too many tombstones or too many bytes. */
export function isReadFailure(error: unknown): boolean {
  return error instanceof errors.ResponseError && error.code === codes.readFailure;
}
