/** All but letters, digits and a few marks is escaped, so that no text can end a key or start a line. */
function escaped(text: string): string {
  return text.replace(/[^\w.,/-]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
}

/** Settings in the format of `java.util.Properties`, which is what spark-submit reads. */
export function propertiesText(settings: Readonly<Record<string, string>>): string {
  return Object.entries(settings)
    .map(([key, value]) => `${escaped(key)}=${escaped(value)}\n`)
    .join('');
}
