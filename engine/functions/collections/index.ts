import type { FunctionTable } from '../definition.ts';
import { constructors } from './constructors.ts';
import { extraction } from './extraction.ts';
import { generators } from './generators.ts';
import { higherOrder } from './higher-order.ts';
import { mapBuilding } from './map-building.ts';
import { maps } from './maps.ts';

export const collectionFamilies: Record<string, FunctionTable> = {
  constructors,
  extraction,
  maps: { ...mapBuilding, ...maps },
  lambdas: higherOrder,
  generators,
};
