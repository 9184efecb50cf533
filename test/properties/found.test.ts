import { expect, test } from 'vitest';
import { scenario, secret, stepNames } from '../support/index.js';

// The smallest cases of what the generated spaces have found.

const install = { name: 'Install', package: 'Site', roles: ['web'] };
const usersOfInstall = {
  channels: { Hotfix: { rules: [{ steps: ['Install'], tag: '^hotfix' }] } },
  versionFrom: 'Install',
};
const reasonsOf = ({ report }, kind: string) =>
  report.items.filter((item) => item.kind === kind && item.outcome === 'skipped').map(({ reason }) => reason);

test('child steps that run on targets are not added to a step that has no target roles', async () => {
  const { source, destination, sync } = await scenario();
  source.project('Web', { steps: [{ name: 'Deploy', roles: ['web'], actions: ['Stop', 'Start'] }, 'Verify'] });
  destination.project('Web', { steps: ['Deploy'] });

  const first = await sync();

  expect(stepNames(destination.view().projects.Web)).toEqual(['Deploy', 'Verify']);
  expect(reasonsOf(first, 'steps')).toEqual([expect.stringContaining('overwrite')]);
});

test("a rule and versioning are skipped when the destination's step of that name has no such package", async () => {
  const { source, destination, sync } = await scenario();
  source.project('Web', { steps: [install], ...usersOfInstall });
  destination.project('Web', { steps: ['Install'] });

  const first = await sync({ overwrite: 'release-settings' });

  expect(reasonsOf(first, 'channel-rules')).toEqual([expect.stringContaining('Install')]);
  expect(reasonsOf(first, 'release-settings')).toEqual([expect.stringContaining('Install')]);
});

test.for([
  ['removed', ['Verify']],
  ['stripped of its package', ['Install', 'Verify']],
] as const)('a step is not %s while a rule that stays cites it, and the other steps are written', async ([, steps]) => {
  const { source, destination, sync } = await scenario();
  source.project('Web', { steps });
  destination.project('Web', { steps: [install], channels: usersOfInstall.channels });

  const first = await sync({ mode: 'mirror-space' });

  expect(stepNames(destination.view().projects.Web).sort()).toEqual(['Install', 'Verify']);
  expect(reasonsOf(first, 'steps')).toEqual([expect.stringContaining('Hotfix')]);
});

test("a step keeps its target roles while the destination's own child steps need them", async () => {
  const { source, destination, sync } = await scenario();
  source.project('Web', { steps: ['Deploy', 'Verify'] });
  destination.project('Web', { steps: [{ name: 'Deploy', roles: ['web'], actions: ['Stop', 'Start'] }] });

  await sync({ overwrite: 'steps' });

  expect(destination.view().projects.Web.steps).toMatchObject([
    { Name: 'Deploy', Properties: { 'Octopus.Action.TargetRoles': 'web' } },
    { Name: 'Verify' },
  ]);
});

test('prune does not leave a team without roles until the next run', async () => {
  const { source, destination, sync } = await scenario();
  source.team('Operators', { roles: ['Project deployer'] });
  destination.team('Operators', { roles: ['Project viewer'] });

  await sync({ mode: 'mirror-space', prune: true, overwrite: 'none' });

  expect(destination.view().teams.Operators.roles).toHaveLength(1);
});

test("prune keeps an included set while a tenant's secret depends on it", async () => {
  const { source, destination, sync } = await scenario();
  source.project('Web', { TenantedDeploymentMode: 'Tenanted' });
  destination.variableSet('Profile', { templates: [{ name: 'Key', type: 'Sensitive' }] });
  destination.project('Web', { sets: ['Profile'] });
  destination.tenant('Acme', {
    projects: { Web: [] },
    values: [{ set: 'Profile', name: 'Key', value: secret('kept') }],
  });

  await sync({ mode: 'mirror-space', prune: true });

  expect(destination.view().tenants.Acme.values).toMatchObject([{ value: { secret: 'kept' } }]);
});
