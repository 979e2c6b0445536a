import { jest } from '@jest/globals';

// Longer than any one wait, so that a test fails with what it was waiting for and still cleans up after itself.
jest.setTimeout(600_000);
