import { type CipherGCMTypes, createCipheriv, createDecipheriv, createHmac, randomBytes } from 'node:crypto';

import { RingsideError } from '../../errors/error.ts';
import { type Expr, literal } from '../../plan/expressions.ts';
import { BINARY, STRING } from '../../plan/types.ts';
import { withDefaults } from '../defaults.ts';
import { type Args, type CallSite, checked, type FunctionTable, type ScalarFunction } from '../definition.ts';
import { expectType } from '../signatures.ts';
import { hosted, stringLiteral } from './forms.ts';

const TAG_BYTES = 16;
const NO_BYTES = literal(new Uint8Array(), BINARY);

const modes = new Map([
  ['ecb', { padding: 'pkcs', vectorBytes: 0, authenticates: false }],
  ['cbc', { padding: 'pkcs', vectorBytes: 16, authenticates: false }],
  ['gcm', { padding: 'none', vectorBytes: 12, authenticates: true }],
]);

function cipherOf(key: Uint8Array, written: string, padding: string, associated: Uint8Array) {
  if (![16, 24, 32].includes(key.length)) {
    const detail = `An AES key has 16, 24 or 32 bytes, and this one has ${key.length}.`;
    throw new RingsideError('INVALID_PARAMETER_VALUE.AES_KEY_LENGTH', detail);
  }
  const mode = modes.get(written.toLowerCase());
  if (!mode || !['default', mode.padding].includes(padding.toLowerCase())) {
    const detail = `AES has no mode ${written} with padding ${padding}. Use ECB or CBC with PKCS, or GCM with NONE.`;
    throw new RingsideError('UNSUPPORTED_FEATURE.AES_MODE', detail);
  }
  if (associated.length > 0 && !mode.authenticates) {
    throw new RingsideError('UNSUPPORTED_FEATURE.AES_MODE_AAD', 'Only GCM takes additional authenticated data.');
  }
  // Typed as GCM for the sake of the calls that only that mode gets.
  return { ...mode, algorithm: `aes-${key.length * 8}-${written.toLowerCase()}` as CipherGCMTypes };
}

type Encryption = [
  plain: Uint8Array,
  key: Uint8Array,
  mode: string,
  padding: string,
  vector: Uint8Array,
  associated: Uint8Array,
];

/** The initialization vector, the encrypted bytes and, for GCM, the tag. */
function encrypt(nonce: string, ...[plain, key, mode, padding, given, associated]: Encryption): Uint8Array {
  const { algorithm, vectorBytes, authenticates } = cipherOf(key, mode, padding, associated);
  if (given.length > 0 && given.length !== vectorBytes) {
    const condition = vectorBytes === 0 ? 'UNSUPPORTED_FEATURE.AES_MODE_IV' : 'INVALID_PARAMETER_VALUE.AES_IV_LENGTH';
    throw new RingsideError(
      condition,
      `${mode} takes an initialization vector of ${vectorBytes} bytes, not ${given.length}.`,
    );
  }

  // The message goes into the vector too: a retried task can give a row's nonce to another row.
  const derived = () =>
    createHmac('sha256', key).update(`${nonce} ${associated.length} `).update(associated).update(plain);
  const vector = given.length === vectorBytes ? given : derived().digest().subarray(0, vectorBytes);

  const cipher = createCipheriv(algorithm, key, vector);
  if (authenticates) cipher.setAAD(associated);
  return Buffer.concat([vector, cipher.update(plain), cipher.final(), ...(authenticates ? [cipher.getAuthTag()] : [])]);
}

function decrypt(
  sealed: Uint8Array,
  key: Uint8Array,
  mode: string,
  padding: string,
  associated: Uint8Array,
): Uint8Array {
  const { algorithm, vectorBytes, authenticates } = cipherOf(key, mode, padding, associated);
  const rest = sealed.subarray(vectorBytes);
  if (sealed.length === vectorBytes && !authenticates) return rest;
  try {
    const cipher = createDecipheriv(algorithm, key, sealed.subarray(0, vectorBytes), { authTagLength: TAG_BYTES });
    if (authenticates) cipher.setAAD(associated).setAuthTag(rest.subarray(-TAG_BYTES));
    return Buffer.concat([cipher.update(authenticates ? rest.subarray(0, -TAG_BYTES) : rest), cipher.final()]);
  } catch {
    const detail = 'The value was not encrypted with this key and mode, or has been changed.';
    throw new RingsideError('INVALID_PARAMETER_VALUE.AES_CRYPTO_ERROR', detail);
  }
}

function tryDecrypt(...args: Parameters<typeof decrypt>): Uint8Array | undefined {
  try {
    return decrypt(...args);
  } catch {
    return undefined;
  }
}

/**
 * Text that is new for each query and row. The vector is derived from it, and not drawn at random, because the kernel may compute
 * one call twice and must then get the same bytes.
 */
function nonceFor([, , mode, , vector = NO_BYTES]: Args<Expr>, site: CallSite): Expr {
  const [name, given] = [site.constant(mode), site.constant(vector)];
  const unused =
    (typeof name === 'string' && name.toLowerCase() === 'ecb') || (given instanceof Uint8Array && given.length > 0);
  if (unused) return stringLiteral('');

  const seed = stringLiteral(randomBytes(16).toString('hex'));
  return site.call('concat_ws', stringLiteral(' '), seed, site.call('$partition_index'), site.call('$row_index'));
}

const parameters = [BINARY, BINARY, STRING, STRING, BINARY];
const defaults = [stringLiteral('GCM'), stringLiteral('DEFAULT'), NO_BYTES];

const encryption: ScalarFunction = {
  kind: 'scalar',
  arity: [6, 6],
  bind(given, site) {
    const args = given.map((arg, index) => expectType(arg, parameters[index] ?? BINARY, site));
    return { args: [nonceFor(checked(args), site), ...args], type: BINARY };
  },
  lower: (args, _call, lowering) =>
    lowering.host(
      { name: 'aes_encrypt', parameters: [STRING, ...parameters, BINARY], returns: BINARY, run: encrypt },
      ...args,
    ),
};

export const aes: FunctionTable = {
  aes_encrypt: withDefaults(encryption, ...defaults, NO_BYTES),
  aes_decrypt: withDefaults(hosted({ name: 'aes_decrypt', parameters, returns: BINARY, run: decrypt }), ...defaults),
  try_aes_decrypt: withDefaults(
    hosted({ name: 'try_aes_decrypt', parameters, returns: BINARY, run: tryDecrypt }, true),
    ...defaults,
  ),
};
