import type { FunctionTable } from '../definition.ts';
import { strings } from './strings.ts';
import { like } from './like.ts';

export const textFamilies: Record<string, FunctionTable> = { strings, like };
