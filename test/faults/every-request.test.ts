import { expect, test } from 'vitest';
import type { Doc, Fault, LoggedRequest, Simulator } from '../simulator/index.js';
import { departures, everySortOfWrite, stage, stateOf } from './stories.js';

type Filter = (request: LoggedRequest) => boolean;

const QUICK_RETRIES = { SPACESYNC_RETRY_DELAY_MS: '1' };

/** Every request fails once and its repetition gets through, so that one run meets the fault at every position. */
function failFirstAttempts(server: Simulator, fault: Fault, applies: Filter) {
  const awaitingRetry = new Set<string>();
  const isFirstAttempt = (request: LoggedRequest) => {
    const key = JSON.stringify([request.method, request.path, request.query, request.body]);
    if (!applies(request) || awaitingRetry.delete(key)) return false;
    awaitingRetry.add(key);
    return true;
  };
  server.fail(isFirstAttempt, { ...fault, times: Number.POSITIVE_INFINITY });
}

const outcomesIn = ({ items }: Doc) => items.map(({ kind, owner, name, outcome }) => [kind, owner, name, outcome]);

async function runUndisturbed() {
  const { destination, sync } = await stage(everySortOfWrite);
  const { report, writes } = await sync();
  return { state: stateOf(destination), commits: destination.commits('In Git').length, report, writes };
}

let undisturbed: ReturnType<typeof runUndisturbed>;

async function expectNoTraceOf(fault: Fault, applies: Filter = () => true, env = {}) {
  undisturbed ??= runUndisturbed();
  const expected = await undisturbed;
  const { source, destination, servers, run } = await stage(everySortOfWrite);
  for (const server of servers) failFirstAttempts(server, fault, applies);

  const { exitCode, printed, report } = await run({}, { env: { ...QUICK_RETRIES, ...env } });

  expect(exitCode, printed).toBe(0);
  expect(departures(expected.state, destination)).toEqual([]);
  expect(destination.commits('In Git')).toHaveLength(expected.commits);
  expect(outcomesIn(report)).toEqual(outcomesIn(expected.report));
  expect(source.server.writes).toEqual([]);
}

test('the scenario has every sort of write', async () => {
  undisturbed ??= runUndisturbed();
  const sent = (await undisturbed).writes.map(({ method, path }) => `${method} ${path}`).join('\n');

  const sorts = [
    ...['POST .*/projects$', 'POST .*/scopeduserroles', 'POST .*/installation/', 'POST .*/main/runbooks'],
    ...['packages/raw', 'build-information', '/logo$', '/logo/icon', '/replace', '/archive', '/sortorder'],
    ...['PUT .*/environments/Env', 'PUT .*/deploymentprocesses', 'PUT .*/main/variables', 'PUT .*/deploymentsettings'],
    ...['PUT .*/variableset-', 'PUT .*/tenants/.*/variables'],
    ...['DELETE .*/projects/', 'DELETE .*/channels/', 'DELETE .*/scopeduserroles/'],
  ];
  expect(sorts.filter((sort) => !new RegExp(sort, 'm').test(sent))).toEqual([]);
});

test.each<[string, Fault]>([
  ['429 with Retry-After', { status: 429, retryAfter: 0 }],
  ['429 without Retry-After', { status: 429 }],
  ['502 with an HTML page', { status: 502, body: 'html' }],
  ['503', { status: 503 }],
  ['504 with no body', { status: 504, body: 'empty' }],
  ["200 with a proxy's HTML page", { body: 'html' }],
  ['a reset', { connection: 'reset' }],
])('%s in place of every request changes nothing in the outcome', (_, fault) => expectNoTraceOf(fault));

test.each<[string, Fault]>([
  ['502 with an HTML page', { status: 502, body: 'html' }],
  ['503', { status: 503 }],
  ['504 with no body', { status: 504, body: 'empty' }],
  ["200 with a proxy's HTML page", { body: 'html' }],
  ['200 with no body', { body: 'empty' }],
  ['a reset', { connection: 'reset' }],
  ['half an answer', { connection: 'truncate' }],
])('%s after every request took effect changes nothing in the outcome', (_, fault) =>
  expectNoTraceOf({ ...fault, after: true }),
);

// To a PUT, a DELETE or a new logo, an empty 200 is an ordinary success.
test('200 with no body in place of every read and create changes nothing in the outcome', () =>
  expectNoTraceOf(
    { body: 'empty' },
    ({ method, path }) => method === 'GET' || (method === 'POST' && !path.includes('/logo')),
  ));

// These runs mostly wait, so they share the time.
test('a stall at every request, before or after it takes effect, changes nothing in the outcome', async () => {
  const isRead: Filter = ({ method }) => method === 'GET';
  const isOther: Filter = (request) => !isRead(request);
  const impatient = { SPACESYNC_TIMEOUT_SECONDS: '0.5' };
  await Promise.all([
    expectNoTraceOf({ connection: 'stall' }, isRead, impatient),
    expectNoTraceOf({ connection: 'stall' }, isOther, impatient),
    expectNoTraceOf({ connection: 'stall', after: true }, isOther, impatient),
  ]);
});
