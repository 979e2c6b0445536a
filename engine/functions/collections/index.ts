import type { FunctionTable } from '../definition.ts';
import { extraction } from './extraction.ts';

export const collectionFamilies: Record<string, FunctionTable> = { extraction };
