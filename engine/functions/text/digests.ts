import { createHmac, hash } from 'node:crypto';
import { crc32 } from 'node:zlib';

import { RingsideError } from '../../errors/error.ts';
import { BIGINT, BINARY, INT, STRING } from '../../plan/types.ts';
import { withDefaults } from '../defaults.ts';
import type { FunctionTable, HostFunction, ScalarFunction } from '../definition.ts';
import { literalValue, simple } from '../signatures.ts';
import { hosted, stringLiteral } from './forms.ts';

function digest(name: 'md5' | 'sha1'): ScalarFunction {
  return simple({ takes: [BINARY], returns: STRING, sql: ([bytes]) => `${name}(${bytes})` });
}

const anySha2: HostFunction = {
  name: 'sha2',
  parameters: [BINARY, INT],
  returns: STRING,
  run: (bytes: Uint8Array, bits: number) =>
    [0, 224, 256, 384, 512].includes(bits) ? hash(`sha${bits || 256}`, bytes) : null,
};

const sha2: ScalarFunction = {
  ...hosted(anySha2, true),
  lower([bytes, bits], { args }, lowering) {
    const size = literalValue(args[1]);
    return size === 0 || size === 256 ? `sha256(${bytes})` : lowering.host(anySha2, bytes, bits);
  },
};

function hmac(key: Uint8Array, message: Uint8Array, algorithm: string): Uint8Array {
  if (!/^(sha-?(1|224|256|384|512)|md5)$/i.test(algorithm)) {
    throw new RingsideError(
      'INVALID_PARAMETER_VALUE.HMAC_ALGORITHM',
      `hmac has no algorithm '${algorithm}'. Use SHA-224, SHA-256, SHA-384, SHA-512, SHA-1 or MD5.`,
    );
  }
  if (key.length === 0)
    throw new RingsideError('INVALID_PARAMETER_VALUE.HMAC_CRYPTO_ERROR', 'The key of hmac is empty.');
  return createHmac(algorithm.replace('-', ''), key).update(message).digest();
}

export const digests: FunctionTable = {
  md5: digest('md5'),
  sha: digest('sha1'),
  sha1: digest('sha1'),
  sha2,
  crc32: hosted({
    name: 'crc32',
    parameters: [BINARY],
    returns: BIGINT,
    run: (bytes: Uint8Array) => BigInt(crc32(bytes)),
  }),
  hmac: withDefaults(
    hosted({ name: 'hmac', parameters: [BINARY, BINARY, STRING], returns: BINARY, run: hmac }),
    stringLiteral('SHA-256'),
  ),
};
