import { flag } from '../../config/setting.ts';
import type { JsonSyntax } from './parse.ts';

export const syntaxOptions = {
  allowBackslashEscapingAnyCharacter: flag,
  allowComments: flag,
  allowNonNumericNumbers: flag,
  allowNumericLeadingZeros: flag,
  allowSingleQuotes: flag,
  allowUnquotedControlChars: flag,
  allowUnquotedFieldNames: flag,
} satisfies Record<Exclude<keyof JsonSyntax, 'keepsText'>, unknown>;

export function syntaxOf(options: JsonSyntax): JsonSyntax {
  return { allowSingleQuotes: true, allowNonNumericNumbers: true, ...options };
}
