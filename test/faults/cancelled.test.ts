import type { ChildProcess } from 'node:child_process';
import { expect, test } from 'vitest';
import { isWrite } from '../simulator/index.js';
import { runCli, scenario } from '../support/index.js';
import { departures, intoEmptySpace, stage, stateOf } from './stories.js';

// The stalled request is never answered and never times out, so a run that waited for it would hang.
const PATIENT = { SPACESYNC_TIMEOUT_SECONDS: '86400' };

/** Keeps hold of the process, so that the server can signal it at a chosen request. */
function signaller(signal: NodeJS.Signals = 'SIGINT') {
  let child: ChildProcess;
  const onSpawn = (spawned: ChildProcess) => {
    child = spawned;
  };
  return { options: { env: PATIENT, onSpawn }, send: () => child.kill(signal) };
}

test.each(['SIGINT', 'SIGTERM'] as const)(
  '%s stops new writes, reports what was and was not written, and the next run finishes',
  async (signal) => {
    const uninterrupted = await stage(intoEmptySpace);
    await uninterrupted.run();
    const { destination, run, sync } = await stage(intoEmptySpace);
    const { options, send } = signaller(signal);
    destination.server.fail(/^POST .*\/tenants$/, { connection: 'stall', after: true });
    destination.server.after(/^POST .*\/tenants$/, send);

    const { exitCode, writes, summary, report, outputs } = await run({ concurrency: 1 }, options);

    expect(exitCode).toBe(1);
    expect(writes.at(-1).path).toMatch(/\/tenants$/);
    expect(summary).toMatch(/cancelled/i);
    expect(outputs.changed).toBe('true');
    const outcomeOf = (name: string) => report.items.find((item) => item.name === name).outcome;
    expect(outcomeOf('Live')).toBe('created');
    for (const unwritten of ['Acme login', 'acme.example.com', 'Tls'])
      expect(outcomeOf(unwritten), unwritten).toMatch(/skipped|errored/);

    await sync();
    expect(departures(stateOf(uninterrupted.destination), destination)).toEqual([]);
  },
);

test('with every slot stalled, SIGINT sends none of the queued writes', async () => {
  const { source, destination, run } = await scenario();
  for (let number = 1; number <= 12; number++) source.projectGroup(`Group ${number}`);
  const { options, send } = signaller();
  destination.server.fail(isWrite, { connection: 'stall', times: Number.POSITIVE_INFINITY });
  let stalled = 0;
  destination.server.after((request) => isWrite(request) && ++stalled === 4, send);

  const { exitCode, writes, summary, report } = await run({ concurrency: 4 }, options);

  expect(exitCode).toBe(1);
  expect(writes).toHaveLength(4);
  expect(report.counts.created).toBe(0);
  expect(summary).toMatch(/cancelled/i);
});

test.each([
  ['signing in', /users\/me/],
  ['reading', /environments\/all/],
])('SIGINT while %s writes nothing to Octopus, and still the summary and the report', async (_, moment) => {
  const { source, destination, run } = await scenario();
  source.environment('Test');
  const { options, send } = signaller();
  destination.server.fail(moment, { connection: 'stall' });
  destination.server.after(moment, send);

  const { exitCode, writes, summary, report, outputs } = await run({}, options);

  expect(exitCode).toBe(1);
  expect(writes).toEqual([]);
  expect(summary).toMatch(/cancelled/i);
  expect(report.counts.created).toBe(0);
  expect(outputs.changed).toBe('false');
});

test('the command line still prints its report after SIGINT', async () => {
  const { source, destination, connection } = await scenario();
  source.environments('Test', 'Staging', 'Production');
  const { options, send } = signaller();
  const isStaging = ({ body }) => body?.Name === 'Staging';
  destination.server.fail(isStaging, { connection: 'stall' });
  destination.server.after(isStaging, send);
  const flags = Object.entries({ ...connection, concurrency: 1 }).map(([name, value]) => `--${name}=${value}`);

  const { exitCode, stdout } = await runCli(['clone-space', ...flags, '--json'], options);

  expect(exitCode).toBe(1);
  expect(destination.view().environmentOrder).toEqual(['Test']);
  expect(JSON.parse(stdout).items.filter(({ outcome }) => outcome === 'created')).toMatchObject([{ name: 'Test' }]);
});
