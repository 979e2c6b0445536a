/** What the operator takes from the engine's errors, so that a user reads the same sentences from both. */
export { messageOf } from '../errors/error.ts';
export { didYouMean } from '../errors/suggest.ts';
