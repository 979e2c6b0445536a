import type { FunctionTable } from '../definition.ts';
import { datetime } from './dates.ts';

export const datetimeFamilies: Record<string, FunctionTable> = { datetime };
