import { describe, expect, test } from 'vitest';
import { isWrite, type LoggedRequest } from '../simulator/index.js';
import { differences, type SpaceBuilder, scenario, stepNames, variableLines } from '../support/index.js';

const QUICK_RETRIES = { env: { SPACESYNC_RETRY_DELAY_MS: '1' } };

const lineOf = ({ method, path, query }: LoggedRequest) => `${method} ${path} ${query.ids ?? ''}`.trim();

function addProjects(space: SpaceBuilder, count: number, first = 1) {
  for (let number = first; number < first + count; number++) {
    space.project(`Project ${number}`, {
      steps: ['Deploy'],
      variables: { Colour: 'blue' },
      runbooks: { Backup: { steps: ['Dump'] }, Restore: { steps: ['Load'] } },
    });
  }
}

describe('the number of requests', () => {
  test('one changed variable costs one write', async () => {
    const { source, destination, sync } = await scenario();
    for (const space of [source, destination]) addProjects(space, 3);
    source.project('Project 2', { variables: { Colour: 'red' } });

    const { writes } = await sync({ mode: 'mirror-space' });

    expect(writes.map(lineOf)).toEqual([expect.stringMatching(/^PUT .*variables/)]);
    expect(variableLines(destination.view().projects['Project 2'])).toEqual(['Colour=red']);
  });

  test('a run with nothing to change makes at most one more read for each further project and side', async () => {
    const { source, destination, run } = await scenario();
    for (const space of [source, destination]) addProjects(space, 10);
    const few = await run({ mode: 'mirror-space' });
    for (const space of [source, destination]) addProjects(space, 10, 11);

    const many = await run({ mode: 'mirror-space' });

    expect([many.exitCode, many.writes]).toEqual([0, []]);
    expect(many.requests.length - few.requests.length).toBeLessThanOrEqual(2 * 10);
  });

  test.each([
    ['honours', false],
    ['ignores', true],
  ])(
    "cloning one project reads no other's processes or variables, where runbookProcesses %s ids",
    async (_, runbookProcessesIgnoreIds) => {
      const options = { runbookProcessesIgnoreIds };
      const { source, destination, sync } = await scenario({ source: options, destination: options });
      addProjects(source, 4);
      addProjects(destination, 3, 2);
      const runbooks = Array.from({ length: 12 }, (_runbook, index) => [`Chore ${index}`, { steps: ['Work'] }]);
      source.project('Project 1', { runbooks: Object.fromEntries(runbooks) });

      await sync({ mode: 'clone-projects', projects: 'Project 1' });

      for (const space of [source, destination]) {
        const id = space.id('projects', 'Project 1');
        const ownRunbooks = space.space.table('runbooks').ownedBy(id);
        const own = [id, ...ownRunbooks.map(({ Id }) => Id)];
        const reachesFurther = (request: LoggedRequest) => {
          const isUnfiltered = runbookProcessesIgnoreIds && /Spaces-\d+\/runbookprocesses$/i.test(request.path);
          const named = lineOf(request).match(/(Projects|Runbooks)-\d+/g) ?? [];
          return isUnfiltered || named.length === 0 || named.some((each) => !own.includes(each));
        };
        const reads = space.server.requests.filter(({ path }) => /processes|\/variables/i.test(path));
        expect(reads).not.toEqual([]);
        expect(reads.filter(reachesFurther).map(lineOf)).toEqual([]);
      }
      expect(differences(source.view().projects, destination.view().projects)).toEqual([]);
    },
  );
});

describe('requests in flight', () => {
  test.each([
    ['each of two servers', 3, false],
    ['one server that holds both spaces', 3, true],
    ['one server, while a package passes from space to space', 1, true],
  ])('never exceed the concurrency on %s', async (_, concurrency, sameServer) => {
    const slow = { latencyMs: 5 };
    const { source, servers, sync } = await scenario({ sameServer, source: slow, destination: slow });
    addProjects(source, 3);
    if (concurrency === 1) source.package('Web', '1.0.0');

    await sync({ concurrency });

    // A download stays open while its upload runs.
    const allowed = concurrency === 1 ? 2 : concurrency;
    for (const server of servers) expect(server.peakInFlight).toBeLessThanOrEqual(allowed);
  });

  test('reach 16 by default, and no more', async () => {
    const { source, destination, sync } = await scenario();
    for (let number = 1; number <= 40; number++) source.projectGroup(`Group ${number}`);
    // No write is answered until 16 are waiting.
    let waiting = 0;
    let release: () => void;
    const full = new Promise<void>((resolve) => {
      release = resolve;
    });
    destination.server.before(isWrite, () => (++waiting === 16 ? release() : full), 16);

    await sync();

    expect(destination.server.peakInFlight).toBe(16);
  });

  test('a slow write holds up only what depends on it', async () => {
    const { source, destination, sync } = await scenario();
    source.feed('Slow');
    addProjects(source, 1);
    // The feed is not answered until a write at the end of a chain of three has arrived.
    const lastArrived = new Promise((resolve) => destination.server.before(/^PUT .*runbookprocesses/i, resolve));
    destination.server.before(/^POST .*\/feeds$/, () => lastArrived);

    const { writes } = await sync();

    expect(writes.filter(({ path }) => path.endsWith('/feeds'))).toHaveLength(1);
    expect(stepNames(destination.view().projects['Project 1'].runbooks.Backup)).toEqual(['Dump']);
  });
});

describe('a rate limit', () => {
  test.each([
    ['two servers', false],
    ['one server that holds both spaces', true],
  ])('that the headers announce is never hit, on %s', async (_, sameServer) => {
    const limited = { rateLimit: { burst: 20, perMinute: 3000 } };
    const { source, destination, run } = await scenario({ sameServer, source: limited, destination: limited });
    addProjects(source, 3);

    const { exitCode, printed, requests } = await run();

    expect(exitCode, printed).toBe(0);
    expect(requests.length).toBeGreaterThan(4 * limited.rateLimit.burst);
    expect(requests.filter(({ status }) => status === 429).map(lineOf)).toEqual([]);
    expect(differences(source.view(), destination.view())).toEqual([]);
  });
});

describe('a fault that does not pass', () => {
  test.each([429, 503])(
    '%i on one write is tried a bounded number of times, and spoils only that item',
    async (status) => {
      const { source, destination, run, sync } = await scenario();
      source.feed('Cursed');
      source.environment('Test');
      destination.server.fail(/^POST .*\/feeds$/, { status, times: Number.POSITIVE_INFINITY });

      const { exitCode, report, writes } = await run({}, QUICK_RETRIES);

      expect(exitCode).toBe(1);
      expect(report.items.filter(({ outcome }) => outcome === 'errored')).toMatchObject([
        { name: 'Cursed', reason: expect.stringContaining(`${status}`) },
      ]);
      expect(writes.length).toBeLessThan(25);
      expect(destination.view().environmentOrder).toEqual(['Test']);
      destination.server.clearFaults();
      await sync();
      expect(differences(source.view(), destination.view())).toEqual([]);
    },
  );

  test.each([
    ['a list', /environments\/all/],
    ['variables', /variables/],
    ['a process', /deploymentprocesses/],
    ['runbook processes', /runbookprocesses/i],
  ])('on reading %s of the source is not taken for emptiness by a mirror that prunes', async (_, route) => {
    const { source, destination, run } = await scenario();
    for (const space of [source, destination]) {
      space.environment('Test');
      addProjects(space, 1);
    }
    source.server.fail(route, { body: 'empty', times: Number.POSITIVE_INFINITY });

    const inputs = { mode: 'mirror-space', prune: true, 'on-plan-error': 'continue' };
    const { exitCode, writes, summary } = await run(inputs, QUICK_RETRIES);

    expect(exitCode).toBe(1);
    expect(writes.map(lineOf)).toEqual([]);
    expect(summary).toMatch(route);
  });
});
