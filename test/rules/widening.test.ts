import { expect, test } from 'vitest';
import { scenario, stepNames, variableLines } from '../support/index.js';
import { because, itemOf, listed } from './report.js';
import { actionOf } from './steps.js';

test('what is restricted to missing things alone is left out, also where no scope mode is named for it', async () => {
  const { source, destination, run } = await scenario();
  source.environments('Dev', 'Prod');
  source.tagSet('Tier', ['VIP']);
  source.tenant('Acme');
  source.certificate('For Dev', { environments: ['Dev'] });
  source.certificate('For VIP', { tags: ['Tier/VIP'] });
  source.target('for-acme', { environments: ['Prod'], tenants: ['Acme'] });
  source.project('Web', {
    channels: { Early: { tags: ['Tier/VIP'] } },
    runbooks: { Wipe: { environments: ['Dev'], steps: ['Drop'] } },
    steps: [{ name: 'Preview', channels: ['Early'] }],
    variables: [
      { name: 'ForAcme', value: 'x', Scope: { Tenant: [source.id('tenants', 'Acme')] } },
      { name: 'ForChannel', value: 'x', channels: ['Early'] },
      { name: 'ForRunbook', value: 'x', processes: ['Wipe'] },
      { name: 'ForStep', value: 'x', steps: ['Preview'] },
    ],
  });
  const inputs = { exclude: { environments: 'Dev', 'tag-sets': 'all', tenants: 'all' } };

  const result = await run(inputs);

  const { certificates, targets, projects } = destination.view();
  const { channels, runbooks, steps, variables } = projects.Web;
  expect([certificates, targets, runbooks, steps, variables]).toEqual([{}, {}, {}, [], []]);
  expect(Object.keys(channels)).toEqual(['Default']);
  expect(listed(result, 'skipped')).toHaveLength(10);
  expect((await run(inputs)).writes).toEqual([]);
});

test('an Ignore mode never sends a target without environments', async () => {
  const { source, sync } = await scenario();
  source.environments('Dev');
  source.target('web-1', { environments: ['Dev'] });

  const run = await sync({ exclude: { environments: 'all' }, 'scope-matching': 'IgnoreMismatch' });

  expect(itemOf(run, 'targets', 'web-1')).toMatchObject(because('skipped', 'Dev'));
});

test('values that narrow to one scope become one value, and the one written for that scope wins', async () => {
  const { source, destination, sync } = await scenario();
  source.environments('Dev', 'QA', 'Test');
  source.project('Web', {
    variables: [
      { name: 'Db', value: 'shared', environments: ['Dev', 'Test'] },
      { name: 'Db', value: 'exact', environments: ['Test'] },
      { name: 'Url', value: 'first', environments: ['Dev', 'Test'] },
      { name: 'Url', value: 'second', environments: ['QA', 'Test'] },
    ],
  });

  const run = await sync({ mode: 'mirror-space', exclude: { environments: 'Dev, QA' } });

  expect(variableLines(destination.view().projects.Web)).toEqual(['Db=exact [Test]', 'Url=first [Test]']);
  expect(listed(run, 'skipped')).toHaveLength(2);
});

test('an exclusion that was dropped comes back with its environment, or is reported', async () => {
  const { source, destination, run, sync } = await scenario();
  source.environments('Test', 'Prod');
  source.project('Web', { steps: [{ name: 'Wipe', excludedEnvironments: ['Prod'] }] });
  await run({ exclude: { environments: 'Prod' } });

  const held = await run();

  expect(itemOf(held, 'steps', 'Wipe')).toMatchObject({ outcome: 'skipped', changes: [{ after: 'Prod' }] });

  await sync({ overwrite: 'steps' });

  expect(actionOf(destination.view().projects.Web, 'Wipe').ExcludedEnvironments).toEqual(['Prod']);
});

test('a scope that names only something deleted in the source does not become no scope', async () => {
  const { source, destination, sync } = await scenario({ destination: { idOffset: 0 } });
  const [gone] = source.environments('Gone');
  destination.environments('Prod');
  source.project('Web', {
    steps: [{ name: 'Wipe', environments: ['Gone'] }],
    variables: [{ name: 'Debug', value: 'True', environments: ['Gone'] }],
  });
  source.space.table('environments').delete(gone.Id);

  const run = await sync();

  expect(destination.id('environments', 'Prod')).toBe(gone.Id);
  expect(destination.view().projects.Web).toMatchObject({ steps: [], variables: [] });
  expect(itemOf(run, 'variables', 'Debug')).toMatchObject(because('skipped', gone.Id));
});

test('a step that ran beside a skipped one does not start beside the one before that', async () => {
  const { source, destination, sync } = await scenario();
  source.environments('Dev');
  const beside = { name: 'Deploy', step: { StartTrigger: 'StartWithPrevious' } };
  source.project('Web', { steps: ['Back up', { name: 'Seed', environments: ['Dev'] }, beside] });

  await sync({ mode: 'mirror-space', exclude: { environments: 'all' } });

  const { Web } = destination.view().projects;
  expect(stepNames(Web)).toEqual(['Back up', 'Deploy']);
  expect(Web.steps[1].StartTrigger).toBe('StartAfterPrevious');
});

test('a channel rule that names a skipped step still holds for the other steps', async () => {
  const { source, destination, sync } = await scenario();
  source.environments('Dev');
  const install = (name: string, spec = {}) => ({ name, package: name, roles: ['web'], ...spec });
  source.project('Web', {
    steps: [install('Web'), install('Seed', { environments: ['Dev'] })],
    channels: { Stable: { rules: [{ steps: ['Web', 'Seed'], tag: '^$' }] } },
  });

  const { report } = await sync({ mode: 'mirror-space', exclude: { environments: 'all' } });

  const { Rules } = destination.view().projects.Web.channels.Stable;
  expect(Rules).toMatchObject([{ Tag: '^$', ActionPackages: [{ DeploymentAction: 'Web' }] }]);
  expect(report.items.flatMap(({ kind, reason }) => (kind === 'channel-rules' ? reason : [])).join()).toContain('Seed');
});

test('a mirror that prunes keeps the values and roles whose source it had to skip', async () => {
  const { source, destination, run } = await scenario();
  source.environments('Dev', 'Test');
  destination.environments('Test');
  for (const [space, environments] of [
    [source, ['Dev', 'Test']],
    [destination, ['Test']],
  ] as const) {
    space.project('Web', { variables: [{ name: 'Db', value: 'x', environments }] });
    space.team('Operators', { roles: [{ role: 'Project deployer', environments }] });
  }
  const inputs = { mode: 'mirror-space', prune: true, exclude: { environments: 'Dev' } };

  const result = await run({ ...inputs, 'scope-matching': 'SkipUnlessExactMatch' });

  expect([result.exitCode, result.writes.length], result.printed).toEqual([0, 0]);
  expect(variableLines(destination.view().projects.Web)).toEqual(['Db=x [Test]']);
});
