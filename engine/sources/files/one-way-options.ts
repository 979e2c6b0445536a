/** The options of formats that are only for reading or only for writing. They stand here so that no format need be loaded. */
const reading = `allowBackslashEscapingAnyCharacter allowComments allowNonNumericNumbers allowNumericLeadingZeros
  allowSingleQuotes allowUnquotedControlChars allowUnquotedFieldNames columnNameOfCorruptRecord comment dropFieldIfAllNull
  enforceSchema inferSchema inferTimestamp locale maxColumns mergeSchema mode multiLine nanValue negativeInf positiveInf
  preferDate prefersDecimal primitivesAsString samplingRatio skipBlankRows skipRows wholetext`;

const writing = `codec compression escapeFormulas escapeQuotes ignoreNullFields pretty quoteAll recordName recordNamespace
  sortKeys writeNonAsciiCharacterAsCodePoint`;

const keysIn = (names: string) => new Set(names.toLowerCase().split(/\s+/));
const [readingKeys, writingKeys] = [keysIn(reading), keysIn(writing)];

export function directionOf(key: string): 'reading' | 'writing' | undefined {
  return readingKeys.has(key) ? 'reading' : writingKeys.has(key) ? 'writing' : undefined;
}
