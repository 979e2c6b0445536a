import type { FunctionTable } from '../definition.ts';

export const documentFamilies: Record<string, FunctionTable> = {};
