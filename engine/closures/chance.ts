const SOURCES_OF_CHANCE = ['Math.random', 'randomUUID', 'randomInt', 'randomBytes', 'getRandomValues'];

/** Whether packed functions name a source of random values. A function travels as its text, and an import by its name. */
export function usesChance({ buffer, byteOffset, length }: Uint8Array): boolean {
  const bytes = Buffer.from(buffer, byteOffset, length);
  // A string with a character beyond Latin-1 is packed in two bytes for each.
  return SOURCES_OF_CHANCE.some(
    (name) => bytes.includes(name, 'latin1') || bytes.includes(Buffer.from(name, 'utf16le')),
  );
}
