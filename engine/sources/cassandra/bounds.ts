/** Cassandra gives the length of a key's value in 16 bits. */
export const MAX_KEY_BYTES = 65_535;

/** A LIMIT of CQL's is an `int`. */
export const LARGEST_LIMIT = 2 ** 31 - 1;
