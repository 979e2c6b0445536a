import { checkServerIdentity, type ConnectionOptions, createSecureContext, type SecureContextOptions } from 'node:tls';

import { messageOf, RingsideError } from '../../errors/error.ts';

export interface Tls extends Pick<SecureContextOptions, 'ca' | 'cert' | 'key' | 'pfx' | 'passphrase' | 'minVersion'> {
  /** A node's certificate must have one of these, or the node's address. Absent, its names are not looked at. */
  readonly serverNames: readonly string[] | undefined;
}

export function tlsError(detail: string): RingsideError {
  return new RingsideError('CASSANDRA_TLS_FAILED', detail);
}

/** cassandra-driver would accept any certificate, and knows nodes only by addresses, which a pod's certificate lacks. */
export function socketOptionsFor({ serverNames, ...material }: Tls): ConnectionOptions {
  // Node ignores text that is not a certificate, and would then blame the server.
  if (typeof material.ca === 'string' && !material.ca.includes('CERTIFICATE-----')) {
    throw tlsError('The authorities to trust for Cassandra hold no certificate in PEM.');
  }

  return {
    secureContext: contextOf(material),
    rejectUnauthorized: true,
    checkServerIdentity(address, certificate) {
      const names = [address, ...(serverNames ?? [])];
      if (!serverNames || names.some((name) => !checkServerIdentity(name, certificate))) return undefined;
      const own = certificate.subjectaltname ?? `CN=${String(certificate.subject.CN)}`;
      const message = `its certificate is for ${own}, and not for ${[...new Set(names)].join(' or ')}`;
      return Object.assign(new Error(message), { code: 'ERR_TLS_CERT_ALTNAME_INVALID' });
    },
  };
}

function contextOf(material: SecureContextOptions) {
  try {
    return createSecureContext(material);
  } catch (error) {
    throw tlsError(`The client certificate for Cassandra, its key or its password is wrong (${messageOf(error)}).`);
  }
}
