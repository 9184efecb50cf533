import { describe, expect, test } from 'vitest';
import { differences, scenario, stepNames, variableLines } from '../support/index.js';
import { because, expectFailureWithoutWrites, itemOf, listed } from './report.js';

const refusal = { status: 400, body: { ErrorMessage: 'There was a problem.', Errors: ['The licence forbids it.'] } };
const creationOf = (name: string) => (request) => request.method === 'POST' && request.body?.Name === name;

describe('an error in the plan', () => {
  async function spaces() {
    const setup = await scenario();
    const { source } = setup;
    source.environments('Test');
    source.projectGroup('Absent');
    source.project('Broken', { group: 'Absent', steps: ['Run'] });
    source.project('Caller', { steps: [{ name: 'Deploy broken', deploys: 'Broken' }] });
    source.project('Sound', { steps: ['Run'] });
    return setup;
  }
  const exclude = { 'project-groups': 'Absent' };

  test('stops every write by default, and nothing is reported as created', async () => {
    const { run } = await spaces();

    const result = await run({ exclude });

    expectFailureWithoutWrites(result);
    expect(result.outputs).toMatchObject({ created: '0', changed: 'false', errored: '2' });
    expect(itemOf(result, 'projects', 'Sound')).toMatchObject(because('skipped', 'on-plan-error'));
  });

  test('leaves out only that item and what needs it under on-plan-error: continue', async () => {
    const { destination, run } = await spaces();
    const inputs = { exclude, 'on-plan-error': 'continue' };

    const result = await run(inputs);

    expect(result.exitCode).toBe(1);
    expect(listed(result, 'errored')).toEqual(['projects Broken', 'steps Caller/Deploy broken']);
    expect(itemOf(result, 'steps', 'Deploy broken')).toMatchObject(because('errored', 'Broken'));
    const { projects } = destination.view();
    expect(Object.keys(projects).sort()).toEqual(['Caller', 'Sound']);
    expect(stepNames(projects.Sound)).toEqual(['Run']);
    expectFailureWithoutWrites(await run(inputs));
  });
});

test('a refused write fails that item and what needs it; the rest goes on, and the next run finishes', async () => {
  const { source, destination, run, sync } = await scenario();
  source.environments('Test');
  source.lifecycle('Refused', { phases: ['Test'] });
  source.project('Needy', { lifecycle: 'Refused', steps: ['Run'] });
  source.project('Sound', { steps: ['Run'], variables: { Url: 'x' } });
  destination.server.fail(creationOf('Refused'), refusal);

  const failed = await run();

  expect(failed.exitCode).toBe(1);
  expect(itemOf(failed, 'lifecycles', 'Refused')).toMatchObject(because('errored', 'The licence forbids it.'));
  expect(itemOf(failed, 'projects', 'Needy')).toMatchObject(because('errored', 'Refused'));
  expect(listed(failed, 'errored').filter((label) => !/Needy|Refused/.test(label))).toEqual([]);
  expect(listed(failed, 'created').filter((label) => /Needy|Refused/.test(label))).toEqual([]);
  expect(differences(source.view(), destination.view(), { ignore: /Needy|Refused/ })).toEqual([]);

  await sync();

  expect(differences(source.view(), destination.view())).toEqual([]);
});

test('a refused environment neither widens nor narrows what is scoped to it, nor tears a process', async () => {
  const { source, destination, run, sync } = await scenario();
  source.environments('Test', 'Refused');
  source.account('Cloud', { environments: ['Refused'] });
  source.project('Web', {
    steps: [
      { name: 'Guard', environments: ['Refused'] },
      'Deploy',
      { name: 'Seed', excludedEnvironments: ['Refused'] },
    ],
    variables: [
      { name: 'Alone', value: 'x', environments: ['Refused'] },
      { name: 'Both', value: 'x', environments: ['Test', 'Refused'] },
      { name: 'Free', value: 'x' },
    ],
  });
  destination.server.fail(creationOf('Refused'), refusal);
  const inputs = { 'scope-matching': 'IgnoreMismatch' };

  const failed = await run(inputs);

  const { accounts, projects } = destination.view();
  expect([accounts, stepNames(projects.Web), variableLines(projects.Web)]).toEqual([{}, [], ['Free=x']]);
  expect(listed(failed, 'created').filter((label) => /^(steps|variables)/.test(label))).toEqual(['variables Web/Free']);

  await sync(inputs);

  expect(differences(source.view(), destination.view(), { ignore: /environmentOrder/ })).toEqual([]);
});

test('a refused process fails its steps and their values, and leaves runbooks and other values be', async () => {
  const { source, destination, run } = await scenario();
  source.project('Web', {
    steps: ['Deploy'],
    runbooks: { Restore: { steps: ['Load'] } },
    variables: [
      { name: 'ForStep', value: 'x', steps: ['Deploy'] },
      { name: 'Free', value: 'x' },
    ],
  });
  destination.server.fail(/^PUT .*deploymentprocess/, refusal);

  const failed = await run();

  expect(listed(failed, 'errored')).toEqual(['steps Web/Deploy', 'variables Web/ForStep [Action=Deploy]']);
  const { Web } = destination.view().projects;
  expect([stepNames(Web.runbooks.Restore), variableLines(Web)]).toEqual([['Load'], ['Free=x']]);
});

test('a throttled write is sent again, with or without Retry-After, and makes no twin', async () => {
  const { source, destination, sync } = await scenario();
  source.environments('Test', 'Prod');
  destination.server.fail(creationOf('Test'), { status: 429, retryAfter: 1 });
  destination.server.fail(creationOf('Prod'), { status: 429 });

  const run = await sync();

  expect(run.writes.filter(({ status }) => status === 429)).toHaveLength(2);
  expect(destination.view().environmentOrder).toEqual(['Test', 'Prod']);
});
