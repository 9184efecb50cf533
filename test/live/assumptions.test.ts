// Server behaviour that the simulator assumes and no public source confirms. Against the simulator these tests only
// keep the list true. If a real server fails one, correct the simulator, and see which other tests then fail.
import { describe, expect, test } from 'vitest';
import {
  addProject,
  addSteps,
  addVariables,
  processOf,
  scriptStep,
  secret,
  template,
  variable,
  variablesOf,
} from './content.js';
import { Server } from './space.js';

const REFUSED = / gave (400|409): /;

const newSpace = async () => (await Server.forTest()).newSpace();

async function newProject(fields = {}) {
  const space = await newSpace();
  return { space, project: await addProject(space, 'Web', fields) };
}

describe('a space', () => {
  test('other than the first has its two built-in feeds under ordinary IDs', async () => {
    const feeds = await (await newSpace()).list('feeds');

    expect(feeds.map(({ FeedType }) => FeedType).sort()).toEqual(['BuiltIn', 'OctopusProject']);
    for (const { Id } of feeds) expect(Id).toMatch(/^Feeds-\d+$/);
  });

  test('refuses a name that differs only in case, in each kind', async () => {
    const { space, project } = await newProject();
    const kinds = {
      environments: {},
      lifecycles: { Phases: [] },
      projectgroups: {},
      tagsets: { Tags: [] },
      libraryvariablesets: { ContentType: 'Variables' },
      workerpools: { WorkerPoolType: 'StaticWorkerPool' },
      channels: { ProjectId: project.Id },
    };
    for (const [collection, fields] of Object.entries(kinds)) {
      await space.create(collection, { ...fields, Name: 'Twin' });
      await expect(space.create(collection, { ...fields, Name: 'TWIN' }), collection).rejects.toThrow(REFUSED);
    }
  });

  test('sorts environments by creation, whatever SortOrder is sent, until the sort route or an update is used', async () => {
    const space = await newSpace();
    const first = await space.create('environments', { Name: 'First', SortOrder: 9 });
    const second = await space.create('environments', { Name: 'Second', SortOrder: 1 });
    const order = async () =>
      (await space.list('environments')).sort((a, b) => a.SortOrder - b.SortOrder).map(({ Name }) => Name);

    expect(await order()).toEqual(['First', 'Second']);
    await space.put('environments/sortorder', [second.Id, first.Id]);
    expect(await order()).toEqual(['Second', 'First']);
    await space.put(`environments/${second.Id}`, { ...second, SortOrder: 99 });
    expect(await order()).toEqual(['First', 'Second']);
  });

  test('refuses an environment in two phases, and the deletion of one that a lifecycle uses', async () => {
    const space = await newSpace();
    const { Id } = await space.create('environments', { Name: 'Test' });
    const phase = (Name: string) => ({ Name, OptionalDeploymentTargets: [Id] });

    const twice = space.create('lifecycles', { Name: 'Twice', Phases: [phase('One'), phase('Two')] });
    await expect(twice).rejects.toThrow(REFUSED);
    await space.create('lifecycles', { Name: 'Once', Phases: [phase('One')] });
    await expect(space.delete(`environments/${Id}`)).rejects.toThrow(REFUSED);
  });
});

describe('a process', () => {
  test('keeps an action ID that the client chose', async () => {
    const { space, project } = await newProject();
    const Id = crypto.randomUUID();

    const { Steps } = await addSteps(space, project, scriptStep('Deploy', { Id }));

    expect(Steps[0].Actions[0].Id).toBe(Id);
  });

  test("keeps a step's secret under the action's ID, and loses it under another", async () => {
    const { space, project } = await newProject();
    await addSteps(space, project, scriptStep('Deploy', { Properties: { Token: secret('step secret') } }));
    const hasSecretAfter = async (change: object) => {
      const { Steps } = await space.edit(processOf(project), (old) => Object.assign(old.Steps[0].Actions[0], change));
      return Steps[0].Actions[0].Properties.Token?.HasValue === true;
    };

    expect(await hasSecretAfter({ Notes: 'Edited' })).toBe(true);
    expect(await hasSecretAfter({ Id: crypto.randomUUID() })).toBe(false);
  });

  test('refuses a stale version, as does a variable set', async () => {
    const { space, project } = await newProject();
    const [process, set] = [await space.get(processOf(project)), await space.get(variablesOf(project))];
    await addSteps(space, project, scriptStep('Theirs'));
    await addVariables(space, project, variable('Theirs', 'x'));

    await expect(space.put(processOf(project), { ...process, Steps: [scriptStep('Ours')] })).rejects.toThrow(REFUSED);
    await expect(space.put(variablesOf(project), { ...set, Variables: [variable('Ours', 'x')] })).rejects.toThrow(
      REFUSED,
    );
  });
});

describe('a variable set', () => {
  test('loses a variable that is left out', async () => {
    const { space, project } = await newProject();
    await addVariables(space, project, variable('Kept', 'x'), variable('Left out', 'x'));

    const { Variables } = await space.edit(variablesOf(project), (set) => {
      set.Variables = set.Variables.filter(({ Name }) => Name === 'Kept');
    });

    expect(Variables.map(({ Name }) => Name)).toEqual(['Kept']);
  });

  test('refuses a scope that names an environment of another space', async () => {
    const { space, project } = await newProject();
    const foreign = await (await space.server.newSpace()).create('environments', { Name: 'Foreign' });

    const saving = addVariables(space, project, variable('Url', 'x', { Environment: [foreign.Id] }));

    await expect(saving).rejects.toThrow(REFUSED);
  });
});

describe('a secret field', () => {
  test('is kept by HasValue, and cleared when it is absent', async () => {
    const space = await newSpace();
    const login = { Name: 'Login', AccountType: 'UsernamePassword', Username: 'deploy', Password: secret('password') };
    const route = `accounts/${(await space.create('accounts', login)).Id}`;
    const hasSecretAfter = async (change: object) =>
      (await space.edit(route, (account) => Object.assign(account, change))).Password?.HasValue === true;

    expect(await hasSecretAfter({ Description: 'Edited' })).toBe(true);
    expect(await hasSecretAfter({ Password: undefined })).toBe(false);
  });

  test('that a token account needs cannot be claimed without a value', async () => {
    const account = { Name: 'Token', AccountType: 'Token', Token: { HasValue: true, NewValue: null } };

    await expect((await newSpace()).create('accounts', account)).rejects.toThrow(REFUSED);
  });
});

describe('a tenant', () => {
  test('cannot be connected to an untenanted project', async () => {
    const { space, project } = await newProject({ TenantedDeploymentMode: 'Untenanted' });
    const environment = await space.create('environments', { Name: 'Test' });

    const creating = space.create('tenants', { Name: 'Acme', ProjectEnvironments: { [project.Id]: [environment.Id] } });

    await expect(creating).rejects.toThrow(REFUSED);
  });

  test('keeps a tag that is renamed under its ID', async () => {
    const space = await newSpace();
    const set = await space.create('tagsets', { Name: 'Region', Tags: [{ Name: 'EU', Color: '#3156B3' }] });
    const tenant = await space.create('tenants', { Name: 'Acme', TenantTags: ['Region/EU'] });

    await space.edit(`tagsets/${set.Id}`, ({ Tags }) => Object.assign(Tags[0], { Name: 'Europe' }));

    expect((await space.get(`tenants/${tenant.Id}`)).TenantTags).toEqual(['Region/Europe']);
  });
});

test('a variable template keeps an ID that the client chose', async () => {
  const host = template('Host');

  const { project } = await newProject({ Templates: [host] });

  expect(project.Templates[0].Id).toBe(host.Id);
});
