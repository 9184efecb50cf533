import { describe, expect, test } from 'vitest';
import { buildShop } from '../../demo/shop.js';
import { differences, type SpaceBuilder, secret, secretsIn, simulated, variableLines } from '../../support/index.js';

async function shop(options = {}) {
  const space = await simulated(options);
  buildShop(space);
  return space;
}

const firstAction = (change) => (space: SpaceBuilder) =>
  space.editProcess('Reporting', ({ Steps }) => Object.assign(Steps[0].Actions[0], change(space)));
const addVariable = (variable) => (space: SpaceBuilder) =>
  space.editVariables('projects', 'Reporting', (set) => set.Variables.push({ Name: 'A', ...variable(space) }));

describe('a write is refused, and changes nothing, when it', () => {
  const cases: [string, (space: SpaceBuilder) => unknown, RegExp][] = [
    ['repeats a name in another case', (s) => s.call('POST', 'environments', { Name: 'TEST' }), /already in use/],
    ['gives too long a name', (s) => s.environment('x'.repeat(51)), /50 characters/],
    ['repeats a slug', (s) => s.environment('Other', { Slug: 'test' }), /slug 'test' is already/],
    ['names a project so that its slug collides', (s) => s.project('Orders_API'), /slug 'orders-api'/],
    ['names another space', (s) => s.environment('Other', { SpaceId: 'Spaces-9' }), /Spaces-9/],
    ['cites a missing environment', firstAction(() => ({ Environments: ['Environments-99'] })), /Environments-99/],
    ['cites an unknown tag', (s) => s.tenant('Germany', { tags: ['Region/Asia'] }), /Region\/Asia/],
    [
      "cites another project's channel",
      firstAction((s) => ({ Channels: [s.id('channels', 'Hotfix', 'Storefront')] })),
      /channels/,
    ],
    [
      "scopes to another project's step",
      addVariable((s) => ({ Scope: { Action: [s.call('GET', s.processRoute('Storefront')).Steps[0].Actions[0].Id] } })),
      /among the actions/,
    ],
    [
      'holds a missing account as a value',
      addVariable(() => ({ Type: 'AzureAccount', Value: 'Accounts-99' })),
      /Accounts-99/,
    ],
    [
      'cites a missing team in a property',
      (s) =>
        s.step('Reporting', { name: 'A', properties: { 'Octopus.Action.Email.ToTeamIds': 'teams-everyone,Teams-99' } }),
      /Teams-99/,
    ],
    [
      'cites a template version that the space lacks',
      (s) =>
        s.step('Reporting', {
          name: 'A',
          template: 'Smoke test',
          properties: { 'Octopus.Action.Template.Version': '7' },
        }),
      /Version 7/,
    ],
    ['repeats a step name', (s) => s.project('Reporting', { steps: ['A', 'a'] }), /must be unique/],
    ['has a stale process version', (s) => s.editProcess('Reporting', (process) => process.Version--), /another user/],
    [
      'has a stale variable version',
      (s) => s.editVariables('projects', 'Reporting', (set) => set.Version--),
      /another user/,
    ],
    [
      'repeats a name and scope',
      addVariable((s) => ({ Name: 'warehouse', Scope: { Environment: s.ids('environments', ['Sandbox']) } })),
      /same name and scope/,
    ],
    [
      'changes a snapshot',
      (s) => s.editAt(`variables/${[...s.space.frozen].find((id) => /^variable/.test(id))}`, () => {}),
      /frozen/,
    ],
    [
      'removes a step that a channel rule uses',
      (s) => s.project('Storefront', { steps: ['Other'] }),
      /'Hotfix' \(channels\) uses it/,
    ],
    [
      'gives a rule for a missing step',
      (s) => s.project('Reporting', { channels: { Default: { rules: [{ steps: ['Gone'] }] } } }),
      /'Gone' could not be found/,
    ],
    [
      'creates releases from an external feed',
      (s) => s.project('Orders API', { autoRelease: { step: ['Roll out', 'image'] } }),
      /built-in feed/,
    ],
    [
      'leaves every phase optional',
      (s) => s.lifecycle('A', { phases: [{ environments: ['Test'], IsOptionalPhase: true }] }),
      /must be required/,
    ],
    ['puts an environment in two phases', (s) => s.lifecycle('A', { phases: ['Test', 'Test'] }), /one phase only/],
    [
      'creates an account without its secret',
      (s) => s.account('A', { type: 'Token', Token: { HasValue: true } }),
      /Token field/,
    ],
    [
      'creates a dynamic pool on a self-hosted server',
      (s) => s.workerPool('A', { WorkerPoolType: 'DynamicWorkerPool' }),
      /Cloud only/,
    ],
    ['creates a built-in feed', (s) => s.feed('A', { FeedType: 'BuiltIn' }), /built-in feed/],
    [
      'edits a community template',
      (s) => s.stepTemplate('Slack - Send Simple Notification', { script: 'x' }),
      /Only custom/,
    ],
    [
      'connects a tenant to an untenanted project',
      (s) => s.tenant('A', { ProjectEnvironments: { [s.id('projects', 'Reporting')]: [] } }),
      /tenanted/,
    ],
    ['removes a tag that is in use', (s) => s.tagSet('Region', ['Americas']), /in use/],
    ['deletes an environment that is in use', (s) => s.remove('environments', 'Sandbox'), /dependent resources/],
    ['deletes a project that another deploys', (s) => s.remove('projects', 'Orders API'), /dependent resources/],
    ['deletes the default channel', (s) => s.remove('channels', 'Default', 'Reporting'), /default channel/],
    ['deletes a built-in team', (s) => s.remove('teams', 'Space Managers'), /built-in/],
    ['deletes a certificate that is not archived', (s) => s.remove('certificates', 'shop.example.com'), /archived/],
  ];
  test.each(cases)('%s', async (_title, write, reason) => {
    const space = await shop();
    const before = space.view();
    expect(() => write(space)).toThrow(reason);
    expect(space.view()).toEqual(before);
  });
});

describe('secrets', () => {
  test('no read returns one', async () => {
    const space = await shop();
    const routes = ['accounts/all', 'feeds/all', 'proxies/all', 'git-credentials', 'certificates/all', 'variables/all'];
    const answers = JSON.stringify(
      [...routes, 'deploymentprocesses', 'tenantvariables/all'].map((r) => space.call('GET', r)),
    );
    const stored = Object.values(secretsIn(space.view()));
    expect(stored.length).toBeGreaterThan(10);
    expect(stored.filter((text) => answers.includes(text))).toEqual([]);
  });

  test.each([
    ['kept by HasValue: true', { HasValue: true, NewValue: null }, { secret: 'old' }],
    ['set by NewValue', secret('new'), { secret: 'new' }],
    ['cleared by HasValue: false', { HasValue: false }, null],
    ['cleared by null', null, null],
  ])('a field is %s', async (_title, Password, stored) => {
    const space = await simulated();
    space.proxy('Edge', { Password: secret('old') });
    space.proxy('Edge', { Password });
    expect(space.view().proxies.Edge.Password).toEqual(stored);
  });

  test.each([
    ['kept with its ID and no value', { Value: null }, 'Key=secret(old)'],
    ['kept with its ID and an empty value', { Value: '' }, 'Key=secret(old)'],
    ['set by a value', { Value: 'new' }, 'Key=secret(new)'],
    ['wiped without its ID', { Id: null }, 'Key=secret()'],
  ])('a variable is %s', async (_title, change, line) => {
    const space = await simulated();
    space.project('Web', { variables: { Key: secret('old') } });
    space.editVariables('projects', 'Web', (set) => Object.assign(set.Variables[0], change));
    expect(variableLines(space.view().projects.Web)).toEqual([line]);
  });

  test('a step keeps its secret only under its action ID, and a template its default under its own', async () => {
    const space = await simulated();
    space.project('Web', {
      steps: [{ name: 'A', properties: { Key: secret('step') } }],
      templates: [{ name: 'T', default: secret('default') }],
    });
    const stored = () => Object.values(secretsIn(space.view())).sort();
    space.editProcess('Web', () => {});
    space.edit('projects', 'Web', () => {});
    expect(stored()).toEqual(['default', 'step']);
    space.editProcess('Web', ({ Steps }) => delete Steps[0].Actions[0].Id);
    space.edit('projects', 'Web', ({ Templates }) => delete Templates[0].Id);
    expect(stored()).toEqual([]);
  });
});

describe('what the server does by itself', () => {
  test('a new space and a new project start with their defaults', async () => {
    const space = await simulated();
    space.project('Web');
    const { feeds, lifecycles, teams, projects } = space.view();
    expect(Object.values<{ FeedType: string }>(feeds).map((feed) => feed.FeedType)).toEqual([
      'BuiltIn',
      'OctopusProject',
    ]);
    expect([lifecycles, teams].flatMap(Object.keys)).toEqual(['Default Lifecycle', 'Space Managers']);
    expect(projects.Web).toMatchObject({ Slug: 'web', steps: [], channels: { Default: { IsDefault: true } } });
  });

  test('step properties and templates are normalised', async () => {
    const space = await simulated();
    const properties = { 'Octopus.Action.RunOnServer': 'True', 'Octopus.Action.Package.DownloadOnTentacle': 'False' };
    const project = space.project('Web', {
      steps: [{ name: 'A', properties }],
      templates: [{ name: 'T', default: '', DisplaySettings: {} }],
    });
    const { Properties } = space.call('GET', space.processRoute('Web')).Steps[0].Actions[0];
    expect(Properties).toMatchObject({ 'Octopus.Action.RunOnServer': 'true', OctopusUseBundledTooling: 'False' });
    expect(Object.keys(Properties)).not.toContain('Octopus.Action.Package.DownloadOnTentacle');
    expect(project.Templates[0]).toMatchObject({ DefaultValue: null, DisplaySettings: null });
  });

  test('creation order decides the sort order until it is set', async () => {
    const space = await simulated();
    space.environment('B', { SortOrder: 9 });
    space.environment('A', { SortOrder: 0 });
    expect(space.view().environmentOrder).toEqual(['B', 'A']);
    space.call('PUT', 'environments/sortorder', space.ids('environments', ['A', 'B']));
    expect(space.call('GET', 'environments/all').map(({ Name }) => Name)).toEqual(['A', 'B']);
  });

  test('deployment settings are a view on the project, but for FailTargetDiscovery', async () => {
    const space = await simulated();
    const project = space.project('Web', { settings: { ReleaseNotesTemplate: 'Notes', FailTargetDiscovery: true } });
    expect(project.ReleaseNotesTemplate).toBe('Notes');
    expect(project).not.toHaveProperty('FailTargetDiscovery');
    space.project('Web', { ForcePackageDownload: true, FailTargetDiscovery: false });
    expect(space.call('GET', `projects/${project.Id}/deploymentsettings`)).toMatchObject({
      ForcePackageDownload: true,
      FailTargetDiscovery: true,
    });
  });

  test('rules follow a renamed step, and uses a renamed tag', async () => {
    const space = await shop();
    space.editProcess('Storefront', ({ Steps }) => Object.assign(Steps[2].Actions[0], { Name: 'Ship' }));
    space.tagSet('Ring', ['Early', 'Stable'], { Name: 'Wave' });
    const { projects, tenants } = space.view();
    expect(projects.Storefront.channels.Hotfix.Rules[0].ActionPackages[0].DeploymentAction).toBe('Ship');
    expect(tenants.Sweden.TenantTags).toEqual(['Region/Europe', 'Wave/Early']);
  });

  test('a project takes its parts and its tenant connections with it', async () => {
    const space = await shop();
    space.remove('projects', 'Storefront');
    expect(space.view().tenants.Germany).toMatchObject({ ProjectEnvironments: {}, values: [] });
    expect(space.call('GET', 'channels/all')).toHaveLength(3);
  });
});

describe('the view', () => {
  test('is equal for equal spaces, whatever their IDs and tenant variable API', async () => {
    const [one, other] = [await shop(), await shop({ idOffset: 700, tenantVariables: 'scoped' })];
    expect(other.view()).toEqual(one.view());
  });

  test('shows an ID that means something else, and a changed secret when asked', async () => {
    const [one, other] = [await simulated(), await simulated()];
    one.environments('Test', 'Production');
    other.environments('Production', 'Test');
    one.account('Key', { environments: ['Test'], Password: secret('a') });
    other.account('Key', { EnvironmentIds: [one.id('environments', 'Test')], Password: secret('b') });
    const [left, right] = [one.view().accounts, other.view().accounts];
    expect(differences(left, right)).toEqual(['Key/EnvironmentIds/0: "Test" ≠ "Production"']);
    expect(differences(left, right, { secrets: true })).toContain('Key/Password/secret: "a" ≠ "b"');
  });
});
