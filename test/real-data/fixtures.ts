import { loadRaw, type SpaceBuilder } from '../support/index.js';
import { readShared } from '../support/shared-data.js';

const recorded = (...path: string[]) => [readShared('recorded', ...path)].flat();

/** The recordings leave out much of what they refer to. This adds it, under the IDs that they use. */
function addReferenced(space: SpaceBuilder, ids: Record<string, string[]>) {
  const add = {
    environments: (name) => space.environment(name),
    accounts: (name) => space.account(name),
    workerpools: (name) => space.workerPool(name),
    machinepolicies: (name) => space.machinePolicy(name),
    tenants: (name) => space.tenant(name),
    proxies: (name) => space.proxy(name),
    feeds: (name) => space.feed(name),
    projectgroups: (name) => space.projectGroup(name),
    lifecycles: (name) => space.lifecycle(name),
  };
  for (const [table, wanted] of Object.entries(ids)) {
    for (const [at, Id] of wanted.entries()) {
      const made = space.space.table(table).get(add[table](`Added ${at + 1}`).Id);
      space.space.table(table).delete(made.Id);
      space.space.table(table).put({ ...made, Id });
      space.server.reserveId(Id);
    }
  }
}

/** Accounts, machines, pools and groups as a 2019.4 server gave them. */
export function loadInfrastructure(space: SpaceBuilder) {
  addReferenced(space, {
    environments: ['Environments-21', 'Environments-2', 'Environments-1'],
    machinepolicies: ['MachinePolicies-2'],
    tenants: ['Tenants-1'],
  });
  space.tagSet('Hosting', ['Cloud']);
  for (const table of ['projectgroups', 'workerpools', 'accounts', 'machines', 'workers']) {
    for (const doc of recorded('infrastructure-2019.4', 'Spaces-1', table, 'all.json')) loadRaw(space, table, doc);
  }
  // The recording's first group took the place of this one, which every new space has.
  space.projectGroup('Default Project Group');
}

/** The replies that Octopus's own clients are tested with. Made-up tags and certificates in them are left out. */
export function loadClientFixtures(space: SpaceBuilder) {
  addReferenced(space, {
    environments: ['Environments-3721', 'Environments-930', 'Environments-183', 'Environments-101', 'Environments-1'],
    accounts: ['Accounts-675', 'Accounts-352', 'Accounts-285', 'Accounts-1'],
    workerpools: ['WorkerPools-83', 'WorkerPools-2', 'default-worker-pool-id'],
    tenants: ['Tenants-1922', 'tenant-id-1', 'tenant-id-2'],
    proxies: ['proxy-id', 'fake-proxy-id'],
    feeds: ['feed-id'],
    projectgroups: ['ProjectGroups-261'],
    lifecycles: ['Lifecycles-21'],
  });
  const fixture = (name: string) => recorded('client-fixtures', `${name}.json`);
  for (const target of [...fixture('targets-2020'), ...fixture('targets-ecs-2026')]) {
    const { ClusterCertificate: _madeUp, ...Endpoint } = target.Endpoint;
    loadRaw(space, 'machines', { MachinePolicyId: 'MachinePolicies-1', ...target, Endpoint, TenantTags: [] });
  }
  for (const worker of fixture('workers')) loadRaw(space, 'workers', worker);
  addProject(space, fixture);
}

function addProject(space: SpaceBuilder, fixture) {
  const [set] = fixture('library-variable-set-2018');
  const [project] = fixture('project-2018');
  const setIds = [space.variableSet(set.Name).Id];
  const { Id, VariableSetId, DeploymentProcessId } = space.project(project.Name);
  loadRaw(space, 'libraryvariablesets', { ...set, Id: setIds[0], VariableSetId: `variableset-${setIds[0]}` });
  loadRaw(space, 'projects', {
    ...project,
    Id,
    VariableSetId,
    DeploymentProcessId,
    IncludedLibraryVariableSetIds: setIds,
  });
  // They were recorded one at a time, under one ID.
  for (const [at, trigger] of fixture('project-triggers-2022').entries()) {
    const ChannelId = trigger.Action.ChannelId && space.id('channels', 'Default', project.Name);
    const own = { Id: `ProjectTriggers-${at + 1}`, Name: `${trigger.Name} ${at + 1}`, ProjectId: Id };
    loadRaw(space, 'projecttriggers', { ...trigger, ...own, Action: { ...trigger.Action, ChannelId } });
  }
}

/** Saves every document once, which gives old ones the slugs and other fields that a current server would add. */
export function upgrade(space: SpaceBuilder) {
  const tables = ['environments', 'lifecycles', 'projectgroups', 'workerpools', 'machines', 'workers'];
  const save = (route: string) => space.call('PUT', route, space.call('GET', route));
  // An account cannot be saved with the stand-in for its recorded secret.
  for (const { Id, Name } of space.space.table('accounts').all()) {
    space.space.table('accounts').patch(Id, { Slug: Name.toLowerCase().replace(/[ _]/g, '-') });
  }
  for (const { Id } of space.space.table('workerpools').all()) {
    space.space.table('workerpools').patch(Id, { WorkerPoolType: 'StaticWorkerPool' });
  }
  for (const table of [...tables, 'projects', 'channels', 'tenants']) {
    // One recorded machine has no role, which no server would save now.
    const docs = space.space
      .table(table)
      .all()
      .filter(({ Roles }) => Roles?.length !== 0);
    for (const { Id } of docs) save(`${table}/${Id}`);
  }
  for (const { Name } of space.space.table('projects').all()) save(space.processRoute(Name));
}
