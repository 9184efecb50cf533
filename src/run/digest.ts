import { createHash } from 'node:crypto';
import { setImmediate } from 'node:timers/promises';

const PIECES_PER_TURN = 8;

/** Hashes a few pieces at a time, so that writes can be under way meanwhile. */
export async function digestOf(pieces: Iterable<string>): Promise<string> {
  const hash = createHash('sha256');
  let count = 0;
  for (const piece of pieces) {
    hash.update(piece);
    if (++count % PIECES_PER_TURN === 0) await setImmediate();
  }
  return hash.digest('hex');
}
