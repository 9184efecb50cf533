import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { Doc } from '../simulator/index.js';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

/** Octopus's swagger and recorded replies are kept beside the checkout, not in it. */
export const SHARED = join(ROOT, '..', 'shared', 'octopus');

/** Tests that need that folder use `test.skipIf(!hasSharedData)`. */
export const hasSharedData = existsSync(SHARED);

export const readShared = (...path: string[]): Doc =>
  JSON.parse(readFileSync(join(SHARED, ...path), 'utf8').replace(/^\uFEFF/, ''));
