import { describe, expect, test } from 'vitest';
import { differences, scenario, secret } from '../support/index.js';
import { followUpsOf, itemOf } from './report.js';
import { sharedRun } from './shared-run.js';

const valueLines = (tenant) =>
  tenant.values.map(
    ({ owner, name, environment, value }) => `${owner}/${name}[${environment ?? ''}]=${value.secret ?? value}`,
  );

function addOwners(space) {
  space.environments('Test', 'Production');
  space.account('Login');
  space.certificate('Site');
  space.workerPool('Linux');
  space.variableSet('Profile', { templates: ['Currency', { name: 'TaxKey', type: 'Sensitive' }] });
  space.project('Web', {
    sets: ['Profile'],
    templates: [
      'Host',
      { name: 'Password', type: 'Sensitive' },
      { name: 'Account', type: 'UsernamePasswordAccount' },
      { name: 'Tls', type: 'Certificate' },
      { name: 'Pool', type: 'WorkerPool' },
    ],
  });
}

const projects = { Web: ['Test', 'Production'] };
const web = (name: string, value, ...environments: string[]) => ({ project: 'Web', name, value, environments });

function arrange(source, destination) {
  addOwners(source);
  source.tagSet('Ring', ['Early']);
  const values = [
    web('Host', 'test.example.com', 'Test'),
    web('Host', 'www.example.com', 'Production'),
    web('Password', secret('theirs'), 'Test', 'Production'),
    { project: 'Web', name: 'Account', account: 'Login' },
    { project: 'Web', name: 'Tls', certificate: 'Site' },
    { project: 'Web', name: 'Pool', pool: 'Linux' },
    { set: 'Profile', name: 'Currency', value: 'EUR' },
    { set: 'Profile', name: 'TaxKey', value: secret('theirs') },
  ];
  for (const name of ['New', 'Existing']) source.tenant(name, { tags: ['Ring/Early'], projects, values });

  addOwners(destination);
  destination.environment('Sandbox');
  destination.project('Local', { templates: [{ name: 'Key', type: 'Sensitive' }] });
  destination.tenant('Existing', {
    projects: { Web: ['Test', 'Sandbox'], Local: ['Test'] },
    values: [
      web('Host', 'ours', 'Test', 'Sandbox'),
      web('Password', secret('ours'), 'Test', 'Sandbox'),
      { project: 'Local', name: 'Key', value: secret('ours') },
      { set: 'Profile', name: 'TaxKey', value: secret('ours') },
    ],
  });
}

const APIS = ['legacy', 'scoped'] as const;
const between = (from, to) => ({ source: { tenantVariables: from }, destination: { tenantVariables: to } });

describe.for(APIS.flatMap((from) => APIS.map((to) => [from, to])))('from the %s API to the %s one', ([from, to]) => {
  const run = sharedRun(arrange, { 'overwrite-existing-variables': true }, between(from, to));

  test('a new tenant arrives with its tags, connections and values of every type', () => {
    expect(differences(run.source.tenants.New, run.after.tenants.New)).toEqual([]);
    expect(run.after.tenants.New.values).toHaveLength(12);
  });

  test('an existing tenant gains connections and loses none', () => {
    expect(run.after.tenants.Existing.ProjectEnvironments).toEqual({
      Web: ['Production', 'Sandbox', 'Test'],
      Local: ['Test'],
    });
  });

  test('a value is overwritten only in the environments that the source sets', () => {
    expect(valueLines(run.after.tenants.Existing).filter((line) => line.startsWith('Web/Host'))).toEqual([
      'Web/Host[Production]=www.example.com',
      'Web/Host[Sandbox]=ours',
      'Web/Host[Test]=test.example.com',
    ]);
  });

  test('existing secrets stay, and only a missing one gets a placeholder and a follow-up', () => {
    expect(valueLines(run.after.tenants.Existing).filter((line) => /Key|Password/.test(line))).toEqual([
      'Local/Key[Test]=ours',
      'Profile/TaxKey[]=ours',
      'Web/Password[Production]=Dummy Value',
      'Web/Password[Sandbox]=ours',
      'Web/Password[Test]=ours',
    ]);
    expect(followUpsOf(run, 'tenant-variables').filter(({ owner }) => owner === 'Existing')).toMatchObject([
      { address: 'tenants/Existing/variables/Web/Password[Environment=Production]' },
    ]);
  });
});

function addScopedCommonValues(source) {
  addOwners(source);
  const currency = (value: string, environment: string) => ({
    set: 'Profile',
    name: 'Currency',
    value,
    environments: [environment],
  });
  source.tenant('Acme', { projects, values: [currency('XTS', 'Test'), currency('EUR', 'Production')] });
}

test('common values keep their scopes between servers that no longer list the feature toggle', async () => {
  const options = { tenantVariables: 'scoped', listsFeatureToggles: false } as const;
  const { source, destination, sync } = await scenario({ source: options, destination: options });
  addScopedCommonValues(source);

  await sync();

  expect(valueLines(destination.view().tenants.Acme)).toEqual([
    'Profile/Currency[Production]=EUR',
    'Profile/Currency[Test]=XTS',
  ]);
});

test('a scoped common value is skipped, not widened, where only the legacy API exists', async () => {
  const { source, destination, sync } = await scenario(between('scoped', 'legacy'));
  addScopedCommonValues(source);

  const first = await sync();

  expect(destination.view().tenants.Acme.values).toEqual([]);
  expect(itemOf(first, 'tenant-variables', 'Currency').outcome).toBe('skipped');
  expect(itemOf(first, 'tenant-variables', 'Currency').reason).toMatch(/scope/i);
});

test('a placeholder never hides a common secret that has a wider scope', async () => {
  const { source, destination, sync } = await scenario(between('scoped', 'scoped'));
  const taxKey = { set: 'Profile', name: 'TaxKey', value: secret('real') };
  for (const space of [source, destination]) addOwners(space);
  source.tenant('Acme', { projects, values: [{ ...taxKey, environments: ['Production'] }] });
  destination.tenant('Acme', { projects, values: [taxKey] });

  await sync({ mode: 'mirror-space' });

  expect(valueLines(destination.view().tenants.Acme)).toEqual(['Profile/TaxKey[]=real']);
});

test('a tenant is not connected to a project that stays untenanted, and the report says why', async () => {
  const { source, destination, run } = await scenario({ destination: { untenantedConnection: 'switch' } });
  for (const space of [source, destination]) addOwners(space);
  source.tenant('Acme', { projects, values: [web('Host', 'test.example.com', 'Test')] });

  const result = await run();

  expect(destination.view().projects.Web.TenantedDeploymentMode).toBe('Untenanted');
  expect(destination.view().tenants.Acme.ProjectEnvironments).toEqual({});
  expect(result.summary).toMatch(/tenanted/i);
});
