import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { RunnerHost } from '../../src/github/runner-host.js';
import { supervise } from '../../src/github/supervise.js';

let log = [];

beforeEach(() => {
  log = [];
  vi.useFakeTimers();
  vi.spyOn(process.stdout, 'write').mockImplementation((text) => log.push(String(text).trimEnd()) > 0);
});

afterEach(() => {
  vi.useRealTimers();
  vi.restoreAllMocks();
});

it('shows progress every few seconds, however often it is told', () => {
  const host = new RunnerHost();
  host.stage('Writing');
  for (let done = 1; done <= 7000; done++) {
    vi.advanceTimersByTime(1);
    host.progress(done, 10_000);
  }
  expect(log).toEqual(['::group::Writing', '3,000 of 10,000 (30%)', '6,000 of 10,000 (60%)']);
});

it('masks a multi-line secret in one command, and a blank one not at all', () => {
  const host = new RunnerHost();
  host.mask('first\r\nsecond');
  host.mask(' \n');
  host.info('::error::second');
  expect(log).toEqual(['::add-mask::first%0D%0Asecond', ': :error::***']);
});

it('has a result within five seconds of a signal, even if the work never ends', async () => {
  const listeners = new Map();
  vi.spyOn(process, 'on').mockImplementation((event, listener) => listeners.set(event, listener) && process);
  const host = new RunnerHost();
  const finish = vi.fn();
  void supervise(host, () => new Promise(() => {})).then(finish);

  listeners.get('SIGINT')();
  await vi.advanceTimersByTimeAsync(3_400);

  expect(host.signal.aborted).toBe(true);
  expect(finish.mock.calls[0][0].failure.cause).toBe('cancelled');
});
