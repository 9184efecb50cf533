import { afterEach, expect, test, vi } from 'vitest';
import { refusal } from '../../src/octopus/faults.js';
import { Pacer } from '../../src/octopus/pacer.js';
import { backoffMs } from '../../src/octopus/timing.js';
import { bare, clientOf, inTurn, json, serve, times } from './small-server.js';

afterEach(() => vi.useRealTimers());

/** A token bucket, as Octopus describes its own. */
function bucket(size, perMinute, { announce = true } = {}) {
  const state = { tokens: size, countedAt: performance.now(), refused: 0 };
  const answer = (response) => {
    const now = performance.now();
    state.tokens = Math.min(size, state.tokens + ((now - state.countedAt) * perMinute) / 60_000);
    state.countedAt = now;
    const isAllowed = state.tokens >= 1;
    if (isAllowed) state.tokens--;
    else state.refused++;
    const headers = {
      'Octopus-RateLimit-Policy': `l=${size};rpm=${perMinute}`,
      'Octopus-RateLimit': `r=${Math.floor(state.tokens)};t=1`,
    };
    json({}, isAllowed ? 200 : 429, announce ? headers : {})(response);
  };
  return { state, answer };
}

test.each([{}, { 'retry-after': '0' }, { 'retry-after': 'soon' }])(
  'repeats even a POST after a 429 with %o',
  async (headers) => {
    const server = await serve(inTurn(bare(429, headers), json({ Id: 'a' })));
    const recover = vi.fn();
    expect(await clientOf(server).send('POST', '/api/x', {}, { recover })).toEqual({ Id: 'a' });
    expect(recover).not.toHaveBeenCalled();
  },
);

test('sends nothing until Retry-After has passed', async () => {
  let opensAt: number;
  const server = await serve((response) => {
    opensAt ??= Date.now() + 950;
    (Date.now() < opensAt ? bare(429, { 'retry-after': '1' }) : json({}))(response);
  });
  const client = clientOf(server, { concurrency: 1 });
  await Promise.all(times(5, () => client.get('/api/x')));
  expect(server.requests).toHaveLength(6);
});

test.each([
  ['7', 7000],
  ['Thu, 01 Jan 2026 00:00:09 GMT', 9000],
  ['86400', 60_000],
  ['-1', 0],
])('reads Retry-After: %s', (header, ms) => {
  vi.setSystemTime('2026-01-01T00:00:00Z');
  expect(refusal('GET /api', 429, Buffer.alloc(0), header).retryAfterMs).toBe(ms);
});

test('slows down ahead of time when the server describes its bucket', async () => {
  const { state, answer } = bucket(20, 6000);
  const client = clientOf(await serve(answer));
  await Promise.all(times(120, () => client.get('/api/x')));
  expect(state.refused).toBe(0);
});

test('gets through a limit that the server does not describe', async () => {
  const { state, answer } = bucket(5, 6000, { announce: false });
  const client = clientOf(await serve(answer), { env: { SPACESYNC_RETRY_DELAY_MS: '5' } });
  expect(await Promise.all(times(100, () => client.get('/api/x')))).toHaveLength(100);
  expect(state.refused).toBeGreaterThan(0);
});

test('waits only once the bucket is empty, and then for one token', async () => {
  vi.useFakeTimers();
  const pacer = new Pacer();
  for (let left = 199; left >= 0; left--) {
    expect(pacer.delayMs()).toBeLessThanOrEqual(0);
    const headers = { 'octopus-ratelimit-policy': 'l=200;rpm=60', 'octopus-ratelimit': `r=${left};t=1` };
    await pacer.track(async () => ({ headers }));
  }
  expect(pacer.delayMs()).toBeCloseTo(1000);
});

test('spreads retries over a range that doubles up to a limit', () => {
  for (const [failures, longest] of [
    [1, 200],
    [2, 400],
    [30, 15_000],
  ]) {
    const waits = times(50, () => backoffMs({ retryDelayMs: 200 }, failures));
    expect(new Set(waits).size).toBeGreaterThan(1);
    expect(waits.filter((ms) => ms < longest / 2 || ms > longest)).toEqual([]);
  }
});
