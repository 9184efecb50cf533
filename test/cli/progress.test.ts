import { afterEach, beforeEach, expect, test, vi } from 'vitest';
import { Progress } from '../../src/cli/progress.js';

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

/** Four steps, a second apart, and then other text. */
function written(isTTY, terminalType) {
  const texts = [];
  const progress = new Progress({ isTTY, write: (text) => texts.push(text) }, terminalType);
  progress.clear();
  for (const done of [1, 2, 3, 4]) {
    vi.advanceTimersByTime(1000);
    progress.show(done, 4);
  }
  progress.clear();
  return texts;
}

test('a terminal gets a bar that is redrawn in place, and erased before other text', () => {
  const texts = written(true, 'xterm');
  expect(texts).toHaveLength(5);
  expect(texts[1]).toBe(`\r\x1b[K  ${'█'.repeat(12)}${'░'.repeat(12)} 2 of 4 (50%)`);
  expect(texts[4]).toBe('\r\x1b[K');
});

test.each([
  [false, 'xterm'],
  [true, 'dumb'],
])('anything else (terminal: %s, %s) gets a plain line now and then', (isTTY, terminalType) => {
  expect(written(isTTY, terminalType)).toEqual(['  3 of 4 (75%)\n']);
});
