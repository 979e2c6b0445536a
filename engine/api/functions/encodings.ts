/** Encodings, digests, encryption and URLs. */
import type { ColumnOrName } from '../columns/column.ts';
import { type Numeric, ofOne, taking, type Text, withConstants } from './shapes.ts';

export const base64 = ofOne('base64');
export const unbase64 = ofOne('unbase64');
export const to_base32 = ofOne('to_base32');
export const from_base32 = ofOne('from_base32');
export const to_binary = taking<[column: ColumnOrName, format?: ColumnOrName]>('to_binary');
export const try_to_binary = taking<[column: ColumnOrName, format?: ColumnOrName]>('try_to_binary');
export const encode = withConstants<[charset: Text]>('encode');
export const decode = withConstants<[charset: Text]>('decode');
export const is_valid_utf8 = ofOne('is_valid_utf8');
export const make_valid_utf8 = ofOne('make_valid_utf8');
export const validate_utf8 = ofOne('validate_utf8');
export const try_validate_utf8 = ofOne('try_validate_utf8');

export const md5 = ofOne('md5');
export const sha = ofOne('sha');
export const sha1 = ofOne('sha1');
export const crc32 = ofOne('crc32');
export const sha2 = withConstants<[bits: Numeric]>('sha2');
export const hmac = taking<[key: ColumnOrName, message: ColumnOrName, algorithm?: ColumnOrName]>('hmac');

type Cipher = [input: ColumnOrName, key: ColumnOrName, mode?: ColumnOrName, padding?: ColumnOrName];
export const aes_encrypt = taking<[...Cipher, iv?: ColumnOrName, aad?: ColumnOrName]>('aes_encrypt');
export const aes_decrypt = taking<[...Cipher, aad?: ColumnOrName]>('aes_decrypt');
export const try_aes_decrypt = taking<[...Cipher, aad?: ColumnOrName]>('try_aes_decrypt');

export const parse_url = taking<[url: ColumnOrName, part: ColumnOrName, key?: ColumnOrName]>('parse_url');
export const try_parse_url = taking<[url: ColumnOrName, part: ColumnOrName, key?: ColumnOrName]>('try_parse_url');
export const url_encode = ofOne('url_encode');
export const url_decode = ofOne('url_decode');
export const try_url_decode = ofOne('try_url_decode');
