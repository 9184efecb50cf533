import { describe, expect, test } from 'vitest';
import { differences, scenario, secret } from '../support/index.js';
import { because, itemOf } from './report.js';

const valueLines = (space): string[] =>
  space
    .view()
    .tenants.Acme.values.map(({ name, environment, value }) =>
      `${name}=${value.secret ? `secret(${value.secret})` : value} ${environment ?? ''}`.trim(),
    )
    .sort();

test.each(['clone-space', 'mirror-space'])('%s adds to connections, and keeps the values behind them', async (mode) => {
  const { source, destination, sync } = await scenario();
  for (const space of [source, destination]) {
    space.environments('Dev', 'Prod');
    space.variableSet('Profile', { templates: ['Currency'] });
    space.project('Web', { templates: ['Host'] });
  }
  source.tenant('Acme', { projects: { Web: ['Dev'] } });
  destination.project('Own', { sets: ['Profile'] });
  destination.tenant('Acme', {
    projects: { Web: ['Prod'], Own: ['Prod'] },
    values: [
      { project: 'Web', name: 'Host', value: 'live' },
      { set: 'Profile', name: 'Currency', value: 'EUR' },
    ],
  });

  await sync({ mode });

  expect(destination.view().tenants.Acme.ProjectEnvironments).toEqual({ Web: ['Dev', 'Prod'], Own: ['Prod'] });
  expect(valueLines(destination)).toEqual(['Currency=EUR', 'Host=live Prod']);
});

test('prune removes a connection, and says that its values go with it', async () => {
  const { source, destination, sync } = await scenario();
  for (const space of [source, destination]) {
    space.environments('Dev', 'Prod');
    space.project('Web', { templates: ['Host'] });
  }
  source.tenant('Acme', { projects: { Web: ['Dev'] } });
  const values = [{ project: 'Web', name: 'Host', environments: ['Prod'], value: 'live' }];
  destination.tenant('Acme', { projects: { Web: ['Dev', 'Prod'] }, values });

  const run = await sync({ mode: 'mirror-space', prune: true });

  expect(destination.view().tenants.Acme.ProjectEnvironments).toEqual({ Web: ['Dev'] });
  expect(itemOf(run, 'tenant-variables', 'Host').outcome).toBe('deleted');
});

describe.each([
  ['legacy', 'scoped'],
  ['scoped', 'legacy'],
] as const)('from %s to %s tenant variables', (from, to) => {
  const KEPT = ['Own=mine Test', 'Pin=secret(real) Test'];

  test.each([
    [{}, ['Changed=b Test', 'Common=b', 'New=a Test', ...KEPT]],
    [{ 'overwrite-existing-variables': true }, ['Changed=a Test', 'Common=a', 'New=a Test', ...KEPT]],
    [
      { 'overwrite-existing-variables': 'AddNewWithDefaultValue' },
      ['Changed=b Test', 'Common=b', 'New=REPLACE ME Test', ...KEPT],
    ],
    [{ mode: 'mirror-space', prune: true }, ['Changed=a Test', 'Common=a', 'New=a Test', 'Pin=secret(real) Test']],
  ])('%j gives %j', async (inputs, lines) => {
    const { source, destination, sync } = await scenario({
      source: { tenantVariables: from },
      destination: { tenantVariables: to },
    });
    const connect = (space, common: string, own: object) => {
      space.environments('Test');
      space.variableSet('Profile', { templates: ['Common'] });
      space.project('Web', {
        sets: ['Profile'],
        templates: ['Changed', 'New', 'Own', { name: 'Pin', type: 'Sensitive' }],
      });
      const values = Object.entries(own).map(([name, value]) => ({ project: 'Web', name, value }));
      const projects = { Web: ['Test'] };
      space.tenant('Acme', { projects, values: [...values, { set: 'Profile', name: 'Common', value: common }] });
    };
    connect(source, 'a', { Changed: 'a', New: 'a' });
    connect(destination, 'b', { Changed: 'b', Own: 'mine', Pin: secret('real') });

    await sync(inputs);

    expect(valueLines(destination)).toEqual(lines);
  });
});

test('templates added after a first clone arrive as in a fresh one, and earlier values stay attached', async () => {
  const { source, destination, run, sync } = await scenario();
  source.environments('Test');
  source.variableSet('Profile', { templates: ['Currency'] });
  source.project('Web', { sets: ['Profile'], templates: ['Host'] });
  source.tenant('Acme', { projects: { Web: ['Test'] } });
  await run();
  const values = [
    { project: 'Web', name: 'Host', value: 'by hand' },
    { set: 'Profile', name: 'Currency', value: 'by hand' },
  ];
  destination.tenant('Acme', { values });
  const added = { name: 'Added', type: 'Checkbox', default: 'True', Label: 'Label', HelpText: 'Help' };
  source.variableSet('Profile', { templates: [added, 'Currency'] });
  source.project('Web', { templates: [added, 'Host'] });
  source.tenant('Acme', { values: [{ project: 'Web', name: 'Added', value: 'False' }] });

  await sync({ mode: 'mirror-space' });

  expect(valueLines(destination)).toEqual(['Added=False Test', 'Currency=by hand', 'Host=by hand Test']);
  expect(differences(source.view(), destination.view(), { ignore: /Acme\/values/ })).toEqual([]);
});

test('a common value for one environment is never spread to all by a server that cannot scope it', async () => {
  const { source, destination, sync } = await scenario({ source: { tenantVariables: 'scoped' } });
  source.environments('Test', 'Prod');
  source.variableSet('Profile', { templates: ['Endpoint'] });
  source.project('Web', { sets: ['Profile'] });
  const values = [{ set: 'Profile', name: 'Endpoint', environments: ['Test'], value: 'sandbox' }];
  source.tenant('Acme', { projects: { Web: ['Test', 'Prod'] }, values });

  const run = await sync();

  expect(valueLines(destination)).toEqual([]);
  expect(itemOf(run, 'tenant-variables', 'Endpoint').outcome).toBe('skipped');
});

test('a tenant is connected only to the projects and environments that the destination has', async () => {
  const { source, destination, sync } = await scenario();
  source.environments('Dev', 'Prod');
  for (const name of ['Web', 'Other']) source.project(name, { templates: ['Host'] });
  const values = [{ project: 'Web', name: 'Host', environments: ['Dev'], value: 'dev' }];
  source.tenant('Acme', { projects: { Web: ['Dev', 'Prod'], Other: ['Prod'] }, values });

  const run = await sync({ exclude: { environments: 'Dev', projects: 'Other' } });

  expect(destination.view().tenants.Acme).toMatchObject({ values: [] });
  expect(destination.view().tenants.Acme.ProjectEnvironments).toEqual({ Web: ['Prod'] });
  expect(itemOf(run, 'tenant-variables', 'Host')).toMatchObject(because('skipped', 'Dev'));
});

test('what is tenanted through tags alone stays tenanted', async () => {
  const { source, destination, sync } = await scenario();
  source.environments('Test');
  source.tagSet('Tier', ['VIP']);
  const scope = { environments: ['Test'], tags: ['Tier/VIP'], TenantedDeploymentParticipation: 'Tenanted' };
  for (const kind of ['account', 'target', 'certificate']) source[kind]('For VIP', scope);

  await sync();

  const { accounts, targets, certificates } = destination.view();
  for (const kind of [accounts, targets, certificates]) {
    expect(kind['For VIP']).toMatchObject({ TenantedDeploymentParticipation: 'Tenanted', TenantTags: ['Tier/VIP'] });
  }
});
