import { describe, expect, test } from 'vitest';
import { type SpaceBuilder, scenario, secret, stepNames, variableLines } from '../support/index.js';
import type { ServersOptions } from '../support/servers.js';
import { departures, everySortOfWrite, stage, stateOf } from './stories.js';

type Account = SpaceBuilder['server']['account'];
type Limit = (account: Account, space: SpaceBuilder) => void;

// Nothing holds this run back but the product's own care.
const RECKLESS = { mode: 'mirror-space', prune: true, 'on-plan-error': 'continue' };

const onlyIn = (permission: string, environment: string): [string, string, Limit] => [
  permission,
  `only in ${environment}`,
  (account, space) => account.restrict(permission, { environments: [space.id('environments', environment)] }),
];
const onlyFor = (permission: string, kind: 'projects' | 'tenants', name: string): [string, string, Limit] => [
  permission,
  `only for ${name}`,
  (account, space) => account.restrict(permission, { [kind]: [space.id(kind, name)] }),
];
const denied = (permission: string): [string, string, Limit] => [
  permission,
  'nowhere',
  (account) => account.deny(permission),
];

/** Each thing exists once for Test and once for Production. */
function buildBothHalves(space: SpaceBuilder) {
  const halves = (name: string, value: (environment: string) => unknown) =>
    ['Test', 'Production'].map((environment) => ({ name, value: value(environment), environments: [environment] }));
  const variables = [
    { name: 'Everywhere', value: 'x' },
    ...halves('Url', (environment) => environment),
    ...halves('Key', (environment) => secret(`${environment} key of ${space.name}`)),
  ];
  space.environments('Test', 'Production');
  space.variableSet('Shared', { variables });
  for (const name of ['Web', 'Api']) {
    const steps = [{ name: 'Deploy', environments: ['Test', 'Production'] }];
    space.project(name, {
      variables,
      steps,
      templates: ['Host'],
      channels: ['Beta'],
      runbooks: { Tidy: { steps: ['Sweep'] } },
      triggers: { Nightly: { to: 'Test' } },
    });
  }
  for (const tenant of ['Acme', 'Globex']) {
    space.tenant(tenant, {
      projects: { Web: ['Test', 'Production'], Api: ['Production'] },
      values: [
        ...halves('Host', (environment) => environment).map((value) => ({ ...value, project: 'Web' })),
        { project: 'Api', name: 'Host', value: 'api' },
      ],
    });
  }
  for (const name of ['Test', 'Production']) {
    space.target(`${name} server`, { environments: [name] });
    space.account(`${name} login`, { environments: [name] });
  }
}

/** A change that every limited account can see, in each document that also holds what it cannot. */
function changeVisibleHalf(source: SpaceBuilder) {
  const variables = [{ name: 'Url', value: 'changed', environments: ['Test'] }];
  source.variableSet('Shared', { variables });
  source.project('Web', { variables });
  source.tenant('Acme', { values: [{ project: 'Web', name: 'Host', environments: ['Test'], value: 'changed' }] });
}

const PARTIAL_VIEWS = [
  ...['VariableView', 'LibraryVariableSetView', 'EnvironmentView', 'MachineView', 'AccountView'].map((permission) =>
    onlyIn(permission, 'Test'),
  ),
  ...['ProjectView', 'VariableView', 'ProcessView', 'RunbookView', 'TriggerView'].map((name) =>
    onlyFor(name, 'projects', 'Web'),
  ),
  onlyFor('TenantView', 'tenants', 'Acme'),
  denied('VariableViewUnscoped'),
];

async function expectHiddenPartKept(side: string, permission: string, limit: Limit, servers?: ServersOptions) {
  const { run, ...spaces } = await scenario(servers);
  const { source, destination } = spaces;
  for (const space of [source, destination]) buildBothHalves(space);
  changeVisibleHalf(source);
  limit(spaces[side].server.account, spaces[side]);
  const before = stateOf(destination);

  const { writes, summary } = await run(RECKLESS);

  expect(departures(before, destination).filter((line) => !line.endsWith('"Test" ≠ "changed"'))).toEqual([]);
  expect(writes.filter(({ method, refusal }) => method !== 'PUT' || refusal)).toEqual([]);
  expect(summary).toContain(permission);
}

describe.each(['source', 'destination'])('a %s account that sees only part of the space', (side) => {
  test.each(PARTIAL_VIEWS)('with %s %s, erases and repeats nothing, and is told', (permission, _, limit) =>
    expectHiddenPartKept(side, permission, limit),
  );

  test.each([onlyIn('VariableView', 'Test'), onlyFor('ProjectView', 'projects', 'Web')])(
    'with %s %s, erases no scoped tenant value',
    (permission, _, limit) => expectHiddenPartKept(side, permission, limit, { [side]: { tenantVariables: 'scoped' } }),
  );
});

test('an account confined to one project can still sync that project', async () => {
  const { source, destination, sync } = await scenario();
  for (const space of [source, destination]) {
    for (const name of ['Web', 'Api']) space.project(name);
    for (const permission of ['ProjectView', 'ProcessView', 'ProcessEdit', 'VariableView', 'VariableEdit'])
      space.server.account.restrict(permission, { projects: [space.id('projects', 'Web')] });
  }
  source.project('Web', { steps: ['Deploy'], variables: { Colour: 'blue' } });

  await sync({ mode: 'clone-projects', projects: 'Web' });

  const { Web } = destination.view().projects;
  expect([stepNames(Web), variableLines(Web)]).toEqual([['Deploy'], ['Colour=blue']]);
});

describe('a permission to write that is missing', () => {
  // Nothing in one row depends on another's item, whose error would be given as the reason instead.
  test.each([
    ['EnvironmentCreate', 'EnvironmentEdit', 'EnvironmentDelete', 'ProjectCreate', 'ProjectDelete', 'TenantCreate'],
    ['ProcessEdit', 'VariableEdit', 'RunbookEdit', 'LibraryVariableSetEdit', 'BuiltInFeedPush'],
    ['AccountCreate', 'CertificateEdit', 'TagSetCreate', 'ActionTemplateCreate', 'GitCredentialEdit'],
    ['VariableEditUnscoped'],
    ['TeamCreate', 'TeamEdit'],
    ['BuildInformationPush', 'MachineCreate', 'TriggerCreate'],
  ])('is named before any write: %s and the like', async (...permissions) => {
    const { destination, run } = await stage(everySortOfWrite);
    destination.server.account.deny(...permissions);

    const { exitCode, writes, report } = await run();

    expect(exitCode).toBe(1);
    expect(writes.length).toBe(0);
    const reasons = report.items.map(({ reason }) => reason).join('\n');
    expect(permissions.filter((permission) => !reasons.includes(permission))).toEqual([]);
  });

  test('in one environment is named before any write', async () => {
    const { source, destination, run } = await scenario();
    for (const space of [source, destination]) space.environments('Test', 'Production');
    source.project('Web', { variables: [{ name: 'Url', value: 'live', environments: ['Production'] }] });
    destination.server.account.restrict('VariableEdit', { environments: [destination.id('environments', 'Test')] });

    const { exitCode, writes, summary } = await run();

    expect(exitCode).toBe(1);
    expect(writes.length).toBe(0);
    expect(summary).toContain('VariableEdit');
  });

  test('leaves out only what needs it, with on-plan-error: continue', async () => {
    const { source, destination, run } = await scenario();
    source.environment('Test');
    source.feed('Registry');
    destination.server.account.deny('FeedEdit');

    const { exitCode, writes, report } = await run({ 'on-plan-error': 'continue' });

    expect(exitCode).toBe(1);
    expect(writes.map(({ body }) => body.Name)).toEqual(['Test']);
    expect(report.items.filter(({ outcome }) => outcome === 'errored')).toMatchObject([
      { name: 'Registry', reason: expect.stringContaining('FeedEdit') },
    ]);
  });

  test('is no error for the source, nor for a destination that needs no change', async () => {
    const { source, destination, run, sync } = await scenario();
    buildBothHalves(source);
    source.server.account.readOnly();
    await sync();
    destination.server.account.readOnly();

    const { exitCode, printed } = await run({ mode: 'mirror-space' });

    expect(exitCode, printed).toBe(0);
  });
});

describe('a kind that may not be read', () => {
  const UNRELATED = ['Certificate', 'Account', 'Machine', 'MachinePolicy', 'Proxy', 'Subscription', 'Team', 'User'];

  test.each([
    { mode: 'clone-projects', projects: 'Web' },
    { include: { projects: 'Web', environments: 'all' } },
    { mode: 'copy-variable-set', 'variable-set': 'Shared' },
  ])('is no error where the run does not need it: %j', async (inputs) => {
    const { source, servers, sync } = await scenario();
    source.environment('Test');
    source.certificate('unrelated.example.com');
    const variables = [{ name: 'Colour', value: 'blue' }];
    source.variableSet('Shared', { variables });
    source.project('Web', { steps: ['Deploy'], variables });
    for (const { account } of servers) account.deny(...[...UNRELATED, 'GitCredential'].map((noun) => `${noun}View`));

    const { report } = await sync(inputs);

    expect(report.items).toContainEqual(expect.objectContaining({ name: 'Colour', outcome: 'created' }));
  });

  test.each(['source', 'destination'] as const)(
    'in the %s is named before any write where the run does need it',
    async (side) => {
      const { run, ...spaces } = await scenario();
      spaces.source.workerPool('Linux');
      spaces.source.project('Web', { steps: [{ name: 'Deploy', pool: 'Linux' }] });
      spaces[side].server.account.deny('WorkerView');

      const { exitCode, writes, summary } = await run({ mode: 'clone-projects', projects: 'Web' });

      expect(exitCode).toBe(1);
      expect(writes.length).toBe(0);
      expect(summary).toContain('WorkerView');
    },
  );
});
