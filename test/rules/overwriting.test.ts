import { expect, test } from 'vitest';
import { differences, scenario } from '../support/index.js';
import { because, itemOf, listed } from './report.js';
import { scriptOf } from './steps.js';

/** The same things on both sides, each with a difference. */
async function driftedSpaces() {
  const setup = await scenario();
  for (const [space, side] of [
    [setup.source, 'Ours'],
    [setup.destination, 'Theirs'],
  ] as const) {
    space.lifecycle('Ours');
    space.lifecycle('Theirs');
    space.tagSet('Side', ['Ours', 'Theirs']);
    space.machinePolicy('Transient', { Description: side });
    space.scriptModule('Helpers', { script: side });
    space.stepTemplate('Notify', { script: side });
    space.variableSet('Profile', { templates: [{ name: 'Currency', default: side }] });
    space.tenant('Acme', { tags: [`Side/${side}`] });
    space.project('Web', {
      lifecycle: side,
      channels: { Beta: { Description: side } },
      runbooks: { Restore: { DefaultGuidedFailureMode: side === 'Ours' ? 'On' : 'Off' } },
      steps: [
        { name: 'Script', script: side },
        { name: 'Role', roles: [side] },
        { name: 'Condition', step: { Condition: side === 'Ours' ? 'Always' : 'Success' } },
      ],
    });
  }
  return setup;
}

const STEPS = ['steps Web/Condition', 'steps Web/Role', 'steps Web/Script'];
const DRIFTED = [
  'channels Web/Beta',
  'machine-policies Transient',
  'projects Web',
  'runbooks Web/Restore',
  'script-modules Helpers',
  'step-templates Notify',
  ...STEPS,
  'tenants Acme',
  'variable-sets Profile',
].sort();

test('what exists is left alone, and each difference is reported with the setting that would update it', async () => {
  const { run } = await driftedSpaces();

  const result = await run();

  expect(result).toMatchObject({ exitCode: 0, writes: [], outputs: { changed: 'false' } });
  expect(listed(result, 'skipped')).toEqual(DRIFTED);
  for (const item of result.report.items.filter(({ outcome }) => outcome === 'skipped')) {
    expect(item).toMatchObject(because('skipped', 'overwrite', item.kind));
    expect(item.changes, item.name).toHaveLength(1);
  }
  expect(itemOf(result, 'projects', 'Web').changes).toMatchObject([{ before: 'Theirs', after: 'Ours' }]);
});

test('overwrite updates the kinds and parts that it names, and no other', async () => {
  const { destination, sync } = await driftedSpaces();
  const before = destination.view();

  const run = await sync({ overwrite: 'Steps, machine-policies' });

  expect(listed(run, 'updated')).toEqual(['machine-policies Transient', ...STEPS]);
  expect(differences(before, destination.view(), { ignore: /^machinePolicies|Web\/steps/ })).toEqual([]);
  expect(destination.view().machinePolicies.Transient.Description).toBe('Ours');
});

test('overwriting a project does not overwrite its parts', async () => {
  const { destination, sync } = await driftedSpaces();

  const run = await sync({ overwrite: 'projects' });

  const { Web } = destination.view().projects;
  expect(listed(run, 'updated')).toEqual(['projects Web']);
  expect([Web.LifecycleId, scriptOf(Web, 'Script')]).toEqual(['Ours', 'Theirs']);
});

test.each([[{ overwrite: 'all' }], [{ mode: 'mirror-space' }]])('%j carries every difference over', async (inputs) => {
  const { source, destination, sync } = await driftedSpaces();

  const run = await sync(inputs);

  expect(listed(run, 'updated')).toEqual(DRIFTED);
  expect(differences(source.view(), destination.view())).toEqual([]);
});

test('missing parts are added to what may not be overwritten, whose own parts and fields stay', async () => {
  const { source, destination, sync } = await scenario();
  for (const [space, side] of [
    [source, 'Ours'],
    [destination, 'Theirs'],
  ] as const) {
    const Description = side;
    space.tagSet('Ring', [side], { Description });
    space.variableSet(side);
    space.variableSet('Profile', { Description, templates: [side] });
    space.project('Web', { Description, sets: [side], templates: [side], channels: [side], runbooks: [side] });
  }

  await sync();

  const { tagSets, variableSets, projects } = destination.view();
  const { Web } = projects;
  const names = (entries) => entries.map(({ Name }) => Name).sort();
  for (const parts of [tagSets.Ring.Tags, variableSets.Profile.Templates, Web.Templates, Object.values(Web.runbooks)]) {
    expect(names(parts)).toEqual(['Ours', 'Theirs']);
  }
  expect(Web.IncludedLibraryVariableSetIds).toEqual(['Ours', 'Theirs']);
  expect(Object.keys(Web.channels).sort()).toEqual(['Default', 'Ours', 'Theirs']);
  expect([tagSets.Ring, variableSets.Profile, Web].map((each) => each.Description)).toEqual(Array(3).fill('Theirs'));
});

test('a mirror without prune lists what only the destination has, and deletes none of it', async () => {
  const { source, destination, run } = await scenario();
  source.project('Web');
  destination.environments('Own');
  destination.project('Web', { variables: { Own: 'x' }, channels: ['Own'], runbooks: ['Own'] });

  const result = await run({ mode: 'mirror-space' });

  expect(result).toMatchObject({ exitCode: 0, writes: [] });
  expect(listed(result, 'skipped')).toEqual([
    'channels Web/Own',
    'environments Own',
    'runbooks Web/Own',
    'variables Web/Own',
  ]);
  expect(itemOf(result, 'environments', 'Own')).toMatchObject(because('skipped', 'prune'));
});

test('defaults and built-in feeds match by their role, even when renamed', async () => {
  const { source, destination, sync } = await scenario();
  source.workerPool('Default Worker Pool', { Name: 'Main pool' });
  source.machinePolicy('Default Machine Policy', { Name: 'Main policy' });
  source.feed('Octopus Server (built-in)', { Name: 'Main feed' });
  const step = { name: 'Run', script: 'run', pool: 'Main pool', package: { id: 'Tools', feed: 'Main feed' } };
  source.project('Web', { steps: [step], channels: { Default: { Name: 'Main channel' } } });
  destination.project('Web');

  const run = await sync();

  expect(listed(run, 'created')).toEqual(['steps Web/Run']);
  expect(destination.view().projects.Web.steps[0].Actions[0]).toMatchObject({
    WorkerPoolId: 'Default Worker Pool',
    Packages: [{ FeedId: 'Octopus Server (built-in)' }],
  });
});
