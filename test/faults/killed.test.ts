import type { ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import pLimit from 'p-limit';
import { expect, test } from 'vitest';
import { type Doc, isWrite } from '../simulator/index.js';
import {
  departures,
  intoEmptySpace,
  intoPartlyFilledSpace,
  mirrorWithPrune,
  type Story,
  stage,
  stateOf,
} from './stories.js';

// With one request at a time, the kill falls between exactly two writes.
const ONE_AT_A_TIME = { concurrency: 1 };
// Each test starts the bundle twice for each write.
const HANG_LIMIT_MS = 900_000;

/** Kills a run once its nth write has taken effect, runs again, and tells what is then amiss. */
async function killAndResume(story: Story, position: number, expected: Doc): Promise<string[]> {
  const { destination, run } = await stage(story);
  let child: ChildProcess;
  let seen = 0;
  destination.server.after(
    (request) => isWrite(request) && ++seen === position,
    () => child.kill('SIGKILL') && once(child, 'exit'),
  );
  const killed = await run(ONE_AT_A_TIME, { onSpawn: (spawned) => (child = spawned) });
  expect(child.signalCode, killed.printed).toBe('SIGKILL');

  const resumed = await run(ONE_AT_A_TIME);

  const { method, path } = killed.writes.at(-1);
  const amiss = [...(resumed.exitCode === 0 ? [] : [resumed.printed]), ...departures(expected, destination)];
  return amiss.map((line) => `after write ${position} (${method} ${path}): ${line}`);
}

test.each([
  ['a clone into an empty space', intoEmptySpace],
  ['a clone into a partly filled space', intoPartlyFilledSpace],
  ['a mirror that prunes', mirrorWithPrune],
])(
  '%s, killed after any write, is finished by the next run',
  async (_, story) => {
    const { destination, sync } = await stage(story);
    const { writes } = await sync(ONE_AT_A_TIME);
    const expected = stateOf(destination);

    const amiss = await pLimit(2).map(writes, (_write, index) => killAndResume(story, index + 1, expected));

    expect(writes.length).toBeGreaterThan(10);
    expect(amiss.flat()).toEqual([]);
  },
  HANG_LIMIT_MS,
);
