/** A JSON document with nothing lost: numbers keep their digits, and objects their order and their repeated keys. */
export type Json =
  | { readonly kind: 'null' }
  | { readonly kind: 'boolean'; readonly value: boolean }
  | { readonly kind: 'string'; readonly value: string }
  | JsonNumber
  | { readonly kind: 'array'; readonly elements: readonly Json[]; readonly source?: string }
  | { readonly kind: 'object'; readonly entries: readonly JsonEntry[]; readonly source?: string };

/** An `integer` is written with neither a point nor an exponent. `Number` reads the text of both kinds. */
export interface JsonNumber {
  readonly kind: 'integer' | 'real';
  readonly text: string;
}

export type JsonEntry = readonly [key: string, value: Json];

export const JSON_NULL: Json = { kind: 'null' };

/** The value of the first entry with this key, if `json` is an object that has one. */
export function member(json: Json, key: string): Json | undefined {
  return json.kind === 'object' ? json.entries.find(([name]) => name === key)?.[1] : undefined;
}
