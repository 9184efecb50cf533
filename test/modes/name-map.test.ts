import { expect, test } from 'vitest';
import { differences, type SpaceBuilder, scenario, secret, variableLines } from '../support/index.js';
import { actionOf, complaints, listed } from './results.js';

const KINDS = [
  ...['environments', 'lifecycles', 'project-groups', 'tag-sets', 'feeds', 'accounts', 'certificates'],
  ...['git-credentials', 'proxies', 'machine-policies', 'worker-pools', 'workers', 'targets', 'step-templates'],
  ...['script-modules', 'variable-sets', 'teams', 'tenants', 'projects', 'subscriptions'],
  ...['channels', 'runbooks', 'steps', 'variables', 'triggers'],
];

/** One thing of every kind, called `<prefix> <kind>`, and referred to in every way that there is. */
function buildEverything(space: SpaceBuilder, prefix: string) {
  const the = (kind: string) => `${prefix} ${kind}`;
  const [environments, tenants, tags] = [[the('environments')], [the('tenants')], [`${the('tag-sets')}/${prefix}`]];
  const [project, pool, account] = [the('projects'), the('worker-pools'), the('accounts')];
  space.environments(...environments);
  space.lifecycle(the('lifecycles'), { phases: [{ name: 'First', environments }] });
  space.projectGroup(the('project-groups'));
  space.tagSet(the('tag-sets'), [prefix, 'Unmapped']);
  space.feed(the('feeds'), { FeedType: 'Docker' });
  space.tenant(the('tenants'), { tags: [...tags, `${the('tag-sets')}/Unmapped`] });
  space.account(account, { environments, tenants, tags });
  space.certificate(the('certificates'), { subject: 'example.com', environments, tenants, tags });
  space.gitCredential(the('git-credentials'));
  space.proxy(the('proxies'));
  space.machinePolicy(the('machine-policies'));
  space.workerPool(pool);
  const ProxyId = space.id('proxies', the('proxies'));
  const Endpoint = {
    CommunicationStyle: 'Ssh',
    Host: 'example.com',
    Port: 22,
    AccountId: space.id('accounts', account),
    ProxyId,
  };
  space.worker(the('workers'), { pools: [pool], policy: the('machine-policies'), Endpoint });
  space.target(the('targets'), { environments, tenants, tags, policy: the('machine-policies'), Endpoint });
  space.stepTemplate(the('step-templates'), { script: 'echo template' });
  space.scriptModule(the('script-modules'), { script: 'echo module' });
  space.variableSet(the('variable-sets'), {
    templates: ['Currency'],
    variables: [{ name: 'Level', value: '1', environments }],
  });
  space.team(the('teams'));
  const GitDependencies = [
    {
      Name: 'manifests',
      RepositoryUri: 'https://git.example.com/manifests.git',
      DefaultBranch: 'main',
      GitCredentialType: 'Library',
      GitCredentialId: space.id('git-credentials', the('git-credentials')),
    },
  ];
  const [step, channel, runbook] = [the('steps'), the('channels'), the('runbooks')];
  space.project(project, {
    group: the('project-groups'),
    lifecycle: the('lifecycles'),
    sets: [the('variable-sets'), the('script-modules')],
    templates: [{ name: 'Login', type: 'UsernamePasswordAccount' }],
    TenantedDeploymentMode: 'TenantedOrUntenanted',
    channels: { [channel]: { lifecycle: the('lifecycles'), tags, rules: [{ steps: [step], tag: '^rc' }] } },
    steps: [
      { name: step, script: 'deploy', package: 'Site', environments, channels: [channel], tags, pool, GitDependencies },
      {
        name: 'Templated',
        template: the('step-templates'),
        excludedEnvironments: environments,
        container: { image: 'tools', feed: the('feeds') },
        packages: [{ id: 'tools', name: 'tools', feed: the('feeds') }],
        properties: { Login: space.id('accounts', account) },
      },
      {
        name: 'Approve',
        type: 'Octopus.Manual',
        properties: {
          'Octopus.Action.Manual.Instructions': 'Check.',
          'Octopus.Action.Manual.ResponsibleTeamIds': space.id('teams', the('teams')),
        },
      },
    ],
    runbooks: { [runbook]: { environments, steps: [{ name: 'Dump', pool }] } },
    variables: [
      { name: the('variables'), value: '1', environments, targets: [the('targets')], tags, channels: [channel] },
      { name: 'Account', account, steps: [step] },
      { name: 'Certificate', certificate: the('certificates'), processes: [project] },
      { name: 'Pool', pool, processes: [runbook] },
      { name: 'Secret', value: secret(`secret of ${prefix}`), environments, steps: [[runbook, 'Dump']] },
    ],
    versionFrom: step,
    autoRelease: { step, channel },
    triggers: { [the('triggers')]: { runbook, environments, tenants, tags } },
  });
  space.project('Orchestrator', { steps: [{ name: 'Deploy it', deploys: project }] });
  space.tenant(the('tenants'), {
    projects: { [project]: environments },
    values: [
      { project, name: 'Login', account },
      { set: the('variable-sets'), name: 'Currency', value: 'EUR' },
    ],
  });
  const roles = [
    { role: 'Project deployer', projects: [project], environments, tenants },
    { role: 'Project viewer', groups: [the('project-groups')] },
  ];
  space.team(the('teams'), { roles });
  space.subscription(the('subscriptions'), { teams: [the('teams')], projects: [project], environments, tenants, tags });
}

const EVERY_KIND = {
  ...Object.fromEntries(KINDS.map((kind) => [kind, { [`Here ${kind}`]: `There ${kind}` }])),
  tags: { 'Here tag-sets/Here': 'There tag-sets/There' },
};

test('every kind is created under its mapped name, and every reference follows', async () => {
  const { source, destination, sync } = await scenario({ destination: { idOffset: 0 } });
  const { destination: expected } = await scenario();
  buildEverything(source, 'Here');
  buildEverything(expected, 'There');

  const { report } = await sync({ 'name-map': EVERY_KIND, 'new-triggers': 'as-source' });

  expect(differences(destination.view(), expected.view(), { ignore: /^subscriptions.*IsDisabled$/ })).toEqual([]);
  expect(report.warnings).toEqual([]);
});

test('a mirror finds every mapped thing where it already is, and neither writes nor prunes', async () => {
  const { source, destination, run } = await scenario();
  buildEverything(source, 'Here');
  buildEverything(destination, 'There');

  const result = await run({ mode: 'mirror-space', prune: true, 'name-map': EVERY_KIND });

  expect(result.exitCode, result.printed).toBe(0);
  expect(
    result.writes.map(({ path }) => path),
    result.printed,
  ).toEqual([]);
  expect(listed(result, 'skipped')).toEqual([]);
});

test('names may be swapped, and are typed in any letter case, while scripts and values stay as they are', async () => {
  const { source, destination, sync } = await scenario();
  source.environments('Blue', 'Green');
  source.project('Web', {
    steps: [{ name: 'Deploy', script: 'echo Blue', environments: ['Blue'] }],
    variables: ['Blue', 'Green'].map((name) => ({ name: 'Colour', value: name, environments: [name] })),
  });
  destination.environments('Blue', 'Green');

  await sync({ 'name-map': 'Environments: { blue: GREEN, " Green ": Blue }' });

  const { projects, environmentOrder } = destination.view();
  expect(environmentOrder).toEqual(['Blue', 'Green']);
  expect(variableLines(projects.Web)).toEqual(['Colour=Green [Blue]', 'Colour=Blue [Green]']);
  expect(actionOf(projects.Web, 'Deploy')).toMatchObject({
    Environments: ['Green'],
    Properties: { 'Octopus.Action.Script.ScriptBody': 'echo Blue' },
  });
});

test('a tag may be mapped into another set, and the dependency walk follows mapped names', async () => {
  const { source, destination, sync } = await scenario();
  source.environments('Test', 'Unused');
  source.tagSet('Ring', ['Early']);
  source.project('Web', { variables: [{ name: 'Beta', value: 'on', environments: ['Test'], tags: ['Ring/Early'] }] });
  destination.tagSet('Wave', ['First']);

  await sync({
    mode: 'clone-projects',
    projects: 'Web',
    'name-map': { projects: { Web: 'Site' }, environments: { Test: 'Staging' }, tags: { 'Ring/Early': 'Wave/First' } },
  });

  const { projects, environments } = destination.view();
  expect(Object.keys(projects)).toEqual(['Site']);
  expect(environments.Staging).toBeDefined();
  expect(environments.Test).toBeUndefined();
  expect(variableLines(projects.Site)).toEqual(['Beta=on [Staging; Wave/First]']);
});

test('a package is uploaded under its mapped ID, and the steps that use it follow', async () => {
  const { source, destination, sync } = await scenario();
  source.package('Site', '1.0.0');
  source.project('Web', { steps: [{ name: 'Deploy', package: 'Site', roles: ['web'] }] });

  await sync({ 'name-map': { packages: { Site: 'Shop' } } });

  const { packages, projects } = destination.view();
  expect(Object.keys(packages)).toEqual(['Shop 1.0.0']);
  expect(actionOf(projects.Web, 'Deploy').Packages[0].PackageId).toBe('Shop');
});

test.each([
  ['two names mapped to one', { environments: { Test: 'Staging', QA: 'staging' } }, /Test.*QA|QA.*Test/],
  ['a name mapped onto one that the source has too', { environments: { Test: 'QA' } }, /Test.*QA|QA.*Test/],
  ['two tags mapped to one', { tags: { 'Ring/Early': 'Ring/Late' } }, /Ring\/Early/],
  ['an unknown kind', { enviroments: { Test: 'Staging' } }, /enviroments.*environments/],
])('%s is an error, and nothing is written', async (_, map, message) => {
  const { source, run } = await scenario();
  source.environments('Test', 'QA');
  source.tagSet('Ring', ['Early', 'Late']);

  const result = await run({ 'name-map': map });

  expect(result.exitCode).not.toBe(0);
  expect(complaints(result)).toContain('name-map');
  expect(complaints(result)).toMatch(message);
  expect(result.writes).toEqual([]);
});

test('a name that the source lacks draws a warning with the nearest one', async () => {
  const { source, run } = await scenario();
  source.environments('Production');

  const { report } = await run({ 'name-map': { environments: { Prodution: 'Live' } }, 'dry-run': true });

  expect(report.warnings.join('\n')).toMatch(/Prodution.*Production/);
});
