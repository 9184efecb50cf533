import { describe, expect, test } from 'vitest';
import { scenario, stepNames, variableLines } from '../support/index.js';
import { because, expectFailureWithoutWrites, followUpsOn, itemOf, listed } from './report.js';
import { actionOf, scriptOf } from './steps.js';

describe('a destination without Development', () => {
  async function spaces() {
    const setup = await scenario();
    setup.source.environments('Development', 'Test', 'Production');
    setup.destination.environments('Test', 'Production');
    setup.source.project('Web', {
      steps: ['Deploy'],
      variables: [
        { name: 'Db', value: 'low', environments: ['Development', 'Test'] },
        { name: 'Db', value: 'live', environments: ['Production'] },
        { name: 'Print', value: 'True', environments: ['Development'], steps: ['Deploy'] },
      ],
    });
    return setup;
  }
  const include = { projects: 'Web' };

  test.each([
    ['SkipUnlessExactMatch', ['Db=live [Production]']],
    ['SkipUnlessPartialMatch', ['Db=live [Production]', 'Db=low [Test]']],
    ['IgnoreMismatch', ['Db=live [Production]', 'Db=low [Test]', 'Print=True [Deploy]']],
    ['IgnoreMismatchOnNewLeaveExistingAlone', ['Db=live [Production]', 'Db=low [Test]', 'Print=True [Deploy]']],
  ])('under %s gets %j', async (mode, lines) => {
    const { destination, sync } = await spaces();

    const run = await sync({ include, 'scope-matching': mode });

    expect(variableLines(destination.view().projects.Web)).toEqual(lines);
    expect(run.outputs.skipped).toBe(`${3 - lines.length}`);
  });

  test.each([
    ['ErrorUnlessExactMatch', ['Db', 'Print']],
    ['ErrorUnlessPartialMatch', ['Print']],
  ])('under %s fails on %j with nothing written', async (mode, names) => {
    const { run } = await spaces();

    const result = await run({ include, 'scope-matching': mode });

    expectFailureWithoutWrites(result);
    expect(result.report.items.filter(({ outcome }) => outcome === 'errored')).toMatchObject(
      names.map((name) => ({ name, ...because('errored', 'Development', 'variable-environment') })),
    );
  });
});

describe('three values sent to a space that has only Prod', () => {
  async function spaces() {
    const setup = await scenario();
    const environments = ['Development', 'Test', 'Production'];
    setup.source.environments(...environments);
    setup.destination.environments('Prod');
    const variables = environments.map((name) => ({ name: 'Db', value: name.toLowerCase(), environments: [name] }));
    setup.source.project('Web', { variables });
    return { ...setup, lines: () => variableLines(setup.destination.view().projects.Web) };
  }
  const inputs = (overwrite: string, mode = 'IgnoreMismatch') => ({
    include: { projects: 'Web' },
    'scope-matching': mode,
    'overwrite-existing-variables': overwrite,
  });

  test.each([
    ['false', 'IgnoreMismatch', 'Db=development'],
    ['true', 'IgnoreMismatch', 'Db=development'],
    ['AddNewWithDefaultValue', 'IgnoreMismatchOnNewLeaveExistingAlone', 'Db=REPLACE ME'],
  ])('with overwriting %s under %s give %s, and a value added by hand stays', async (overwrite, mode, line) => {
    const { destination, run, sync, lines } = await spaces();

    const first = await sync(inputs(overwrite, mode));

    expect(lines()).toEqual([line]);
    expect(followUpsOn(first, 'Db')).toContain('Development');

    destination.project('Web', { variables: [{ name: 'Db', value: 'by hand', environments: ['Prod'] }] });
    const later = await run(inputs(overwrite, mode));

    expect(later).toMatchObject({ exitCode: 0, writes: [] });
    expect(lines().sort()).toEqual([line, 'Db=by hand [Prod]'].sort());
  });

  test('do not come back once the one value has been filled in and scoped by hand', async () => {
    const { destination, run, lines } = await spaces();
    await run(inputs('AddNewWithDefaultValue'));
    const Scope = { Environment: destination.ids('environments', ['Prod']) };
    destination.editVariables('projects', 'Web', (set) => Object.assign(set.Variables[0], { Value: 'real', Scope }));

    for (const overwrite of ['AddNewWithDefaultValue', 'true']) {
      expect(await run(inputs(overwrite))).toMatchObject({ exitCode: 0, writes: [] });
    }

    expect(lines()).toEqual(['Db=real [Prod]']);
  });
});

test('a value that lost its scope never replaces a scoped one, nor a value that the source leaves unscoped', async () => {
  const { source, destination, sync } = await scenario();
  source.environments('Dev');
  destination.environments('Prod');
  source.project('Web', {
    variables: [
      { name: 'K', value: 'dev', environments: ['Dev'] },
      { name: 'Url', value: 'dev', environments: ['Dev'] },
      { name: 'Url', value: 'everywhere' },
    ],
  });
  destination.project('Web', { variables: [{ name: 'K', value: 'prod', environments: ['Prod'] }] });

  await sync({
    include: { projects: 'Web' },
    'scope-matching': 'IgnoreMismatch',
    'overwrite-existing-variables': true,
  });

  expect(variableLines(destination.view().projects.Web)).toEqual(['K=prod [Prod]', 'Url=everywhere']);
});

test('each value is judged alone: one for a missing target or tag is skipped, and its neighbours arrive', async () => {
  const { source, destination, sync } = await scenario();
  source.environments('Test');
  source.target('web-1', { environments: ['Test'] });
  source.tagSet('Tier', ['Basic', 'VIP']);
  source.tagSet('Region', ['Europe']);
  destination.tagSet('Tier', ['Basic']);
  source.project('Web', {
    variables: [
      { name: 'ForVip', value: 'x', tags: ['Tier/VIP'] },
      { name: 'ForTarget', value: 'x', targets: ['web-1'] },
      { name: 'ForBasic', value: 'x', tags: ['Tier/Basic'] },
      { name: 'ForBasicInEurope', value: 'x', tags: ['Tier/Basic', 'Region/Europe'] },
      { name: 'ForRole', value: 'x', roles: ['unknown-role'] },
    ],
  });

  const run = await sync({ include: { projects: 'Web' } });

  expect(variableLines(destination.view().projects.Web)).toEqual([
    'ForBasic=x [Tier/Basic]',
    'ForRole=x [unknown-role]',
  ]);
  expect(itemOf(run, 'variables', 'ForVip')).toMatchObject(because('skipped', 'Tier/VIP'));
  expect(itemOf(run, 'variables', 'ForTarget')).toMatchObject(because('skipped', 'web-1'));
  expect(itemOf(run, 'variables', 'ForBasicInEurope')).toMatchObject(because('skipped', 'Region/Europe'));
});

test.each(['SkipUnlessPartialMatch', 'ErrorUnlessExactMatch'])(
  'under %s an exclusion of an environment that the destination lacks is dropped',
  async (mode) => {
    const { source, destination, sync } = await scenario();
    source.environments('Dev', 'Test');
    destination.environments('Test');
    source.project('Web', {
      steps: [
        { name: 'Notify', excludedEnvironments: ['Dev'] },
        { name: 'Page', excludedEnvironments: ['Dev', 'Test'] },
      ],
    });

    await sync({ include: { projects: 'Web' }, 'scope-matching': mode });

    const { Web } = destination.view().projects;
    expect(actionOf(Web, 'Notify').ExcludedEnvironments).toEqual([]);
    expect(actionOf(Web, 'Page').ExcludedEnvironments).toEqual(['Test']);
  },
);

describe('a step that the destination scopes in its own way', () => {
  async function spaces() {
    const setup = await scenario();
    const { source, destination } = setup;
    source.environments('Dev');
    destination.environments('Prod');
    source.account('Cloud', { environments: ['Dev'], Description: 'new' });
    destination.account('Cloud', { environments: ['Prod'] });
    source.project('Web', { steps: [{ name: 'Deploy', script: 'new', environments: ['Dev'] }, 'Notify'] });
    destination.project('Web', { steps: [{ name: 'Deploy', script: 'old', environments: ['Prod'] }] });
    return setup;
  }
  const mirror = { mode: 'mirror-space', exclude: { environments: 'all' } };

  test('survives being skipped, even in a mirror that prunes', async () => {
    const { destination, sync } = await spaces();
    const before = destination.view();

    const run = await sync({ ...mirror, prune: true });

    const { projects, accounts } = destination.view();
    expect(stepNames(projects.Web)).toEqual(['Deploy', 'Notify']);
    expect(projects.Web.steps[0]).toEqual(before.projects.Web.steps[0]);
    expect(accounts).toEqual(before.accounts);
    expect(listed(run, 'skipped')).toEqual(['accounts Cloud', 'steps Web/Deploy']);
  });

  test.each([
    ['IgnoreMismatchOnNewLeaveExistingAlone', ['Prod']],
    ['IgnoreMismatch', []],
  ])('is updated under %s and then scoped to %j', async (mode, environments) => {
    const { destination, sync } = await spaces();

    const run = await sync({ ...mirror, 'scope-matching': mode });

    const { projects, accounts } = destination.view();
    expect(scriptOf(projects.Web, 'Deploy')).toBe('new');
    expect(actionOf(projects.Web, 'Deploy').Environments).toEqual(environments);
    expect(accounts.Cloud).toMatchObject({ Description: 'new', EnvironmentIds: environments });
    expect(followUpsOn(run, 'Deploy') !== '').toBe(environments.length === 0);
  });

  test('is not widened by an Ignore mode while it may not be overwritten', async () => {
    const { destination, sync } = await spaces();

    const run = await sync({ exclude: { environments: 'all' }, 'scope-matching': 'IgnoreMismatch' });

    expect(actionOf(destination.view().projects.Web, 'Deploy').Environments).toEqual(['Prod']);
    expect(destination.view().accounts.Cloud.EnvironmentIds).toEqual(['Prod']);
    expect(followUpsOn(run, 'Deploy')).toBe('');
  });
});

test('scopes resolve against all channels of the destination, whichever are selected', async () => {
  const { source, destination, sync } = await scenario();
  const project = (script: string) => ({
    channels: ['Hotfix'],
    steps: [{ name: 'Patch', script, channels: ['Hotfix'] }],
  });
  source.project('Web', { ...project('new'), variables: [{ name: 'Fast', value: 'yes', channels: ['Hotfix'] }] });
  destination.project('Web', project('old'));

  await sync({ mode: 'mirror-space', exclude: { channels: 'all' } });

  const { Web } = destination.view().projects;
  expect(actionOf(Web, 'Patch').Channels).toEqual(['Hotfix']);
  expect(scriptOf(Web, 'Patch')).toBe('new');
  expect(variableLines(Web)).toEqual(['Fast=yes [Hotfix]']);
});

test('name-map carries a scoped step and value over to an environment of another name', async () => {
  const { source, destination, sync } = await scenario();
  source.environments('Test');
  destination.environments('Production');
  source.project('Web', {
    steps: [{ name: 'Deploy', environments: ['Test'] }],
    variables: [{ name: 'Db', value: 'x', environments: ['Test'] }],
  });

  await sync({ 'name-map': { environments: { Test: 'Production' } } });

  const { projects, environmentOrder } = destination.view();
  expect(environmentOrder).toEqual(['Production']);
  expect(actionOf(projects.Web, 'Deploy').Environments).toEqual(['Production']);
  expect(variableLines(projects.Web)).toEqual(['Db=x [Production]']);
});
