import { describe, expect, test } from 'vitest';
import { buildShop } from '../../demo/shop.js';
import {
  hasSharedData,
  loadEveryStep,
  loadLibraryTemplates,
  loadRecordedInstance,
  secret,
  simulated,
  stepNames,
  variableLines,
} from '../../support/index.js';
import { unknownToSwagger } from '../../support/swagger.js';
import { openCertificate } from '../certificate-file.js';
import { fileOf } from '../files.js';

describe.each([
  ['legacy', 'variables', 'projectvariables'],
  ['scoped', 'projectvariables', 'variables'],
] as const)('%s tenant variables', (tenantVariables, route, other) => {
  async function tenanted() {
    const space = await simulated({ tenantVariables });
    space.environments('Test', 'Production');
    space.project('Web', { templates: [{ name: 'Key', type: 'Sensitive' }] });
    const values = [{ project: 'Web', name: 'Key', value: secret('old') }];
    const { Id } = space.tenant('Acme', { projects: { Web: ['Test', 'Production'] }, values });
    const stored = () => space.view().tenants.Acme.values.map(({ environment, value }) => [environment, value.secret]);
    return { space, stored, route: `tenants/${Id}/${route}`, other: `tenants/${Id}/${other}` };
  }

  test('keep their secrets when sent back as read, and lose what is left out', async () => {
    const { space, stored, route } = await tenanted();
    space.editAt(route, () => {});
    expect(stored()).toEqual([
      ['Production', 'old'],
      ['Test', 'old'],
    ]);
    space.call('PUT', route, { Variables: [], ProjectVariables: {} });
    expect(stored()).toEqual([]);
  });

  test('go for good with their connection', async () => {
    const { space, stored } = await tenanted();
    space.tenant('Acme', { projects: { Web: ['Test'] } });
    space.tenant('Acme', { projects: { Web: ['Test', 'Production'] } });
    expect(stored()).toEqual([['Test', 'old']]);
  });

  test('cannot be written through the other API', async () => {
    const { space, other } = await tenanted();
    expect(() => space.call('PUT', other, { Variables: [] })).toThrow(/unavailable|not found/);
  });
});

describe('a config-as-code project', () => {
  async function converted(git: unknown = true) {
    const space = await simulated();
    const variables = [
      { name: 'Plain', value: 'a', steps: ['Deploy site'] },
      { name: 'Key', value: secret('b') },
    ];
    const { Id } = space.project('Web', { steps: ['Deploy site'], runbooks: ['Back up'], variables, git });
    const as = (method: string, route: string, body?: unknown) =>
      space.server.answer(space.server.account, method, `/api/Spaces-1/projects/${Id}/${route}`, body);
    return { space, as, project: `projects/${Id}` };
  }

  test('is read through a branch, with slugs for IDs and its variables split', async () => {
    const { space, project } = await converted();
    const read = (route: string) => space.call('GET', `${project}/${route}`);
    expect(read('refs%2Fheads%2Fmain/deploymentprocesses').Steps[0].Actions[0].Id).toBe('deploy-site');
    expect(read('main/runbooks').Items).toMatchObject([{ Id: 'back-up' }]);
    expect(read('main/variables').Variables).toMatchObject([{ Name: 'Plain', Scope: { Action: ['deploy-site'] } }]);
    expect(read('variables').Variables).toMatchObject([{ Name: 'Key', Value: null }]);
    expect(variableLines(space.view().projects.Web)).toEqual(['Key=secret(b)', 'Plain=a [Deploy site]']);
  });

  test('refuses the database routes, a secret in Git and settings on the project', async () => {
    const { space, project } = await converted();
    expect(() => space.call('GET', `${project}/deploymentprocesses`)).toThrow(/not found/);
    expect(() => space.call('GET', `${project}/deploymentsettings`)).toThrow(/Git reference/);
    const addSecret = (set) => set.Variables.push({ Name: 'Other', IsSensitive: true });
    expect(() => space.editAt(`${project}/main/variables`, addSecret)).toThrow(/wrong route/);
    expect(() => space.editAt(project, () => {})).toThrow(/Deployment settings/);
  });

  test('commits each write to its own branch, unless that is protected', async () => {
    const { space, as, project } = await converted({ ProtectedDefaultBranch: true });
    space.project('Web', { branch: 'next' });
    const process = {
      ...space.call('GET', `${project}/main/deploymentprocesses`),
      Steps: [],
      ChangeDescription: 'Empty',
    };
    expect(() => as('PUT', 'main/deploymentprocesses', process)).toThrow(/protected/);
    as('PUT', 'next/deploymentprocesses', process);
    const { Web } = space.view().projects;
    expect([stepNames(Web), stepNames(Web.branches.next)]).toEqual([['Deploy site'], []]);
    expect(space.commits('Web')).toEqual([{ branch: 'next', message: 'Empty' }]);
  });
});

test('a certificate is exported under a new password, and replaced under its ID', async () => {
  const space = await simulated();
  const { Id, Thumbprint } = space.certificate('Site');
  const { server } = space;
  const exported = (query: string) =>
    server.answer(server.account, 'GET', `/api/Spaces-1/certificates/${Id}/export${query}`).file.data;
  expect(openCertificate(exported('?format=Pkcs12&includePrivateKey=true&password=x'), 'x').privateKey).toBe(
    'key of Site',
  );
  expect(openCertificate(exported('?format=Pkcs12&password=x'), 'x').privateKey).toBeUndefined();
  expect(() => openCertificate(exported(''), 'x')).toThrow(/password/);
  server.account.deny('CertificateExportPrivateKey');
  expect(() => exported('')).toThrow(/CertificateExportPrivateKey/);

  expect(space.certificate('Site', { subject: 'renewed' })).toMatchObject({ Id, SubjectCommonName: 'renewed' });
  expect(space.call('GET', 'certificates?archived=true').Items).toMatchObject([{ Thumbprint, ReplacedBy: Id }]);
});

test('the latest package is the highest version, and an existing one is replaced only on request', async () => {
  const space = await simulated();
  for (const version of ['1.9.0', '1.10.0', '1.10.0-rc.1']) space.package('Api', version);
  expect(space.call('GET', 'packages?latest=true').Items).toMatchObject([{ PackageId: 'Api', Version: '1.10.0' }]);
  expect(() => space.call('POST', 'packages/raw', undefined, fileOf('Api.1.9.0.zip', 'other'))).toThrow(
    /already exists/,
  );
});

test("a logo's link holds the server version until there is a logo of its own", async () => {
  const space = await simulated();
  expect(space.project('Web').Links.Logo).toMatch(/cb=2026\.1\.9674$/);
  expect(space.project('Web', { logo: 'own' }).Links.Logo).not.toContain('2026.1');
  expect(space.project('Web', { icon: { id: 'star', color: '#000' } }).Links.Logo).toMatch(/cb=2026\.1\.9674$/);
});

test('permissions refuse by name, and restrictions trim in silence', async () => {
  const space = await simulated();
  buildShop(space);
  const { server } = space;
  const read = (route: string) => server.answer(server.account, 'GET', `/api/Spaces-1/${route}`).json;
  server.account.deny('AccountView');
  server.account.restrict('ProjectView', { projectGroups: [space.id('project-groups', 'Back office')] });
  server.account.restrict('VariableView', { environments: [space.id('environments', 'Test')] });
  expect(() => read('accounts/all')).toThrow(/Missing permission: AccountView/);
  expect(read('projects/all')).toMatchObject([{ Name: 'Reporting' }]);
  expect(read(`variables/${space.get('projects', 'Reporting').VariableSetId}`)).toMatchObject({ Variables: [] });
  const { SpacePermissions } = server.call('GET', `/api/users/${server.account.userId}/permissions`);
  expect(SpacePermissions.AccountView).toBeUndefined();
  expect(SpacePermissions.VariableView).toMatchObject([
    { SpaceId: 'Spaces-1', RestrictedToEnvironmentIds: ['Environments-2'], RestrictedToProjectIds: ['projects-all'] },
  ]);
});

test('a new space has feeds and teams of its own, and can be deleted once its task queue is stopped', async () => {
  const { server } = await simulated();
  const space = server.call('POST', '/api/spaces', {
    Name: 'Trial',
    SpaceManagersTeams: ['teams-managers'],
    SpaceManagersTeamMembers: [],
  });
  expect(server.call('GET', '/api/spaces/trial/feeds/all')).toMatchObject([{ Id: 'Feeds-1' }, { Id: 'Feeds-2' }]);
  expect(server.call('GET', `/api/teams?spaces=${space.Id}&includeSystem=false`).Items).toMatchObject([
    { SpaceId: space.Id },
  ]);
  expect(() => server.call('DELETE', `/api/spaces/${space.Id}`)).toThrow(/task queue/);
  server.call('PUT', `/api/spaces/${space.Id}`, { ...space, TaskQueueStopped: true });
  server.call('DELETE', `/api/spaces/${space.Id}`);
  expect(() => server.call('GET', `/api/${space.Id}/feeds/all`)).toThrow(/not found/);
});

describe.skipIf(!hasSharedData)('held against real data', () => {
  test('the rules accept 64 real steps, 40 real templates and the processes of a recorded server', async () => {
    const space = await simulated();
    for (const project of loadRecordedInstance(space)) {
      space.editProcess(project, () => {});
      space.editVariables('projects', project, () => {});
    }
    const projects = loadEveryStep(space).map((name) => space.view().projects[name]);
    expect(
      projects.flatMap((project) => [project, ...Object.values(project.runbooks)]).flatMap(stepNames),
    ).toHaveLength(64);
    expect(loadLibraryTemplates(space, 'Library')).toHaveLength(40);
  });

  test('the swagger check tells real routes and parameters from invented ones', () => {
    const get = (path: string, query = {}) => ({ method: 'GET', path: `/api/Spaces-1/${path}`, query });
    const real = [
      get('variables/all', { ids: 'a' }),
      get('runbookProcesses', { ids: 'a' }),
      get('projects/Projects-1/main/variables'),
    ];
    const invented = [get('projecttriggers/all'), get('projects/Projects-1/steps'), get('feeds/all', { ids: 'a' })];
    expect(unknownToSwagger(real)).toEqual([]);
    expect(unknownToSwagger([...invented, { ...get('variables'), method: 'POST' }])).toHaveLength(4);
  });
});
