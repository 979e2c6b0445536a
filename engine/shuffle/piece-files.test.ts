import { expect, test } from '@jest/globals';

import { toFailure } from '../protocol/failure.ts';
import { writePieces } from './piece-files.ts';

test('a full disk is named, with what to do about it', () => {
  const failure = () => {
    try {
      return writePieces('/dev/full', [Buffer.from('records')]);
    } catch (error) {
      return toFailure(error);
    }
  };
  expect(failure()).toMatchObject({ condition: 'DISK_FULL', detail: expect.stringContaining('spec.shuffle.size') });
});
