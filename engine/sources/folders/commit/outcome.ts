/** Loaded only for a commit that another process left, so that an ordinary read does not wait for a schema library. */
import { z } from 'zod';

/** What is listed gets deleted, so no path may lead out of the folder. */
const path = z.string().refine((text) => text.split('/').every((name) => !['', '.', '..'].includes(name)));

const outcome = z.discriminatedUnion('state', [
  z.object({ version: z.int(), state: z.literal('committed'), replaced: z.array(z.tuple([path, z.string()])) }),
  z.object({ version: z.int(), state: z.literal('undone') }),
]);

export function parseOutcome(text: string, latest: number): z.output<typeof outcome> | undefined {
  try {
    const parsed = outcome.parse(JSON.parse(text));
    return parsed.version <= latest ? parsed : undefined;
  } catch {
    return undefined;
  }
}
