import { expect, test } from 'vitest';
import { type SpaceBuilder, scenario, secret, stepNames, variableLines } from '../support/index.js';
import { actionOf, listed, ONE_SPACE, reasonFor, scriptOf } from './results.js';

const SYNC = { mode: 'sync-projects', 'parent-project': 'Template', 'child-projects': 'App*' };

function buildTemplate(space: SpaceBuilder) {
  space.environments('Test', 'Production');
  space.variableSet('Shared', { variables: { Region: 'north' } });
  space.project('Template', {
    sets: ['Shared'],
    templates: ['Host'],
    channels: ['Hotfix'],
    steps: [{ name: 'Deploy', package: 'Web', roles: ['web'], channels: ['Hotfix'] }, 'Verify'],
    runbooks: { Backup: { steps: [{ name: 'Dump', channels: [] }] } },
    variables: [
      { name: 'ByChannel', value: '1', channels: ['Hotfix'] },
      { name: 'ByProcess', value: '2', processes: ['Template'] },
      { name: 'ByRunbook', value: '3', processes: ['Backup'] },
      { name: 'ByRunbookStep', value: '4', steps: [['Backup', 'Dump']] },
      { name: 'ByStep', value: '5', steps: ['Deploy'], environments: ['Test'] },
    ],
  });
}

/** Every ID that belongs to one project alone. */
function localIds(space: SpaceBuilder, project: string): string[] {
  const { Id, Templates } = space.get('projects', project);
  const processes = [{}, { runbook: 'Backup' }].map((place) => space.call('GET', space.processRoute(project, place)));
  const steps = processes.flatMap(({ Steps }) => Steps);
  const actions = steps.flatMap(({ Actions }) => Actions);
  const { Variables } = space.call('GET', space.projectRoute(project, 'variables'));
  const parts = [...Templates, ...steps, ...actions, ...actions.flatMap(({ Packages }) => Packages), ...Variables];
  const named = [space.id('channels', 'Hotfix', project), space.id('runbooks', 'Backup', project)];
  return [Id, ...named, ...parts.map((part) => part.Id)];
}

test.each([
  ['in one space', { sameServer: true }, true],
  ['across spaces', { sameServer: true }, false],
  ['across servers whose IDs collide', { destination: { idOffset: 0 } }, false],
])('every part of the template reaches each child and points into it, %s', async (_, options, oneSpace) => {
  const { source, destination, sync } = await scenario(options);
  buildTemplate(source);
  const home = oneSpace ? source : destination;
  home.environments('Production', 'Test');
  home.variableSet('Shared');
  for (const name of ['App 1', 'App 2', 'Other']) home.project(name, { Description: `About ${name}` });
  const before = { template: source.view().projects.Template, other: home.view().projects.Other };

  await sync({ ...SYNC, ...(oneSpace && ONE_SPACE) });

  for (const name of ['App 1', 'App 2']) {
    const child = home.view().projects[name];
    expect(child.steps).toEqual(before.template.steps);
    expect(stepNames(child.runbooks.Backup)).toEqual(['Dump']);
    expect(Object.keys(child.channels)).toEqual(['Default', 'Hotfix']);
    expect(child).toMatchObject({
      Description: `About ${name}`,
      IncludedLibraryVariableSetIds: ['Shared'],
      Templates: [{ Name: 'Host' }],
    });
    expect(variableLines(child)).toEqual([
      'ByChannel=1 [Hotfix]',
      `ByProcess=2 [${name}]`,
      'ByRunbook=3 [Backup]',
      'ByRunbookStep=4 [Dump]',
      'ByStep=5 [Test; Deploy]',
    ]);
  }
  const ids = ['App 1', 'App 2', ...(oneSpace ? ['Template'] : [])].flatMap((name) => localIds(home, name));
  expect(ids).toEqual([...new Set(ids)]);
  expect(source.view().projects.Template).toEqual(before.template);
  expect(home.view().projects.Other).toEqual(before.other);
  expect(Object.keys(home.view().projects).includes('Template')).toBe(oneSpace);
});

test("a changed step, role and variable reach 50 children, and each child's own parts stay", async () => {
  const { source, run, sync } = await scenario({ sameServer: true });
  const children = Array.from({ length: 50 }, (_, at) => `App ${at + 1}`);
  source.project('Template', {
    steps: ['Build', { name: 'Deploy', script: 'deploy v1', roles: ['web'] }],
    variables: { Timeout: '30', Key: secret('key of Template') },
  });
  for (const name of children) {
    source.project(name, { steps: ['Own step'], variables: { Own: name, Key: secret(`key of ${name}`) } });
  }
  const inputs = { ...SYNC, ...ONE_SPACE, 'overwrite-existing-variables': true };
  expect((await run(inputs)).exitCode).toBe(0);

  source.step('Template', { name: 'Deploy', script: 'deploy v2', roles: ['edge'] });
  source.project('Template', { variables: { Timeout: '60' } });
  const { summary, writes } = await sync(inputs);

  const { projects } = source.view();
  for (const name of children) {
    const child = projects[name];
    expect(stepNames(child)).toEqual(['Build', 'Deploy', 'Own step']);
    expect(scriptOf(child, 'Deploy')).toBe('deploy v2');
    expect(child.steps[1].Properties['Octopus.Action.TargetRoles']).toBe('edge');
    expect(variableLines(child)).toEqual([`Key=secret(key of ${name})`, `Own=${name}`, 'Timeout=60']);
    expect(summary).toMatch(new RegExp(`^\\|[^|]*${name}(?!\\d)`, 'm'));
  }
  expect(writes).toHaveLength(2 * children.length);
});

test('a changed step is updated with its conditions, keeping its IDs and the secret that the child gave it', async () => {
  const { source, sync } = await scenario({ sameServer: true });
  const condition = { 'Octopus.Step.ConditionVariableExpression': '#{Ready}' };
  const step = { Condition: 'Variable', StartTrigger: 'StartWithPrevious', Properties: condition };
  source.project('Template', {
    steps: ['Build', { name: 'Deploy', script: 'new', step, properties: { Token: secret('parent-token') } }],
    runbooks: { Backup: { steps: [{ name: 'Dump', script: 'new', roles: ['db'] }] } },
    variables: { Size: 'template' },
  });
  source.project('App', {
    steps: ['Build', { name: 'Deploy', script: 'old', roles: ['web'], properties: { Token: secret('child-token') } }],
    runbooks: { Backup: { steps: [{ name: 'Dump', script: 'old' }, 'Own'] }, Restore: { steps: ['Load'] } },
    variables: [
      { name: 'Size', value: 'own' },
      { name: 'Retries', value: '3', steps: ['Deploy'] },
    ],
  });

  const result = await sync({ ...SYNC, ...ONE_SPACE });

  const child = source.view().projects.App;
  expect(child.steps[1]).toMatchObject(step);
  expect(child.steps[1].Properties).toEqual(condition);
  expect(scriptOf(child, 'Deploy')).toBe('new');
  expect(actionOf(child, 'Deploy').Properties.Token).toEqual({ secret: 'child-token' });
  expect(stepNames(child.runbooks.Backup)).toEqual(['Dump', 'Own']);
  expect(scriptOf(child.runbooks.Backup, 'Dump')).toBe('new');
  expect(stepNames(child.runbooks.Restore)).toEqual(['Load']);
  expect(variableLines(child)).toEqual(['Retries=3 [Deploy]', 'Size=own']);
  expect(reasonFor(result, 'Size')).toContain('overwrite-existing-variables');
});

test("a child keeps its own templates, sets and channels, and its tenants' values", async () => {
  const { source, sync } = await scenario({ sameServer: true });
  buildTemplate(source);
  source.project('Template', { templates: ['Port', { name: 'Host', Label: 'Host name' }] });
  source.variableSet('Own set');
  source.lifecycle('Own lifecycle');
  source.project('App', {
    lifecycle: 'Own lifecycle',
    sets: ['Own set'],
    templates: ['Host', 'Own'],
    channels: ['Beta'],
  });
  source.tenant('Acme', { projects: { App: ['Test'] }, values: [{ project: 'App', name: 'Host', value: 'acme' }] });
  const tenants = source.view().tenants;

  await sync({ ...SYNC, ...ONE_SPACE, overwrite: 'all' });

  const child = source.view().projects.App;
  expect(child.Templates.map(({ Name }) => Name).sort()).toEqual(['Host', 'Own', 'Port']);
  expect(child.IncludedLibraryVariableSetIds).toEqual(['Own set', 'Shared']);
  expect(Object.keys(child.channels).sort()).toEqual(['Beta', 'Default', 'Hotfix']);
  expect(child).toMatchObject({ Name: 'App', Slug: 'app', LifecycleId: 'Own lifecycle' });
  expect(source.view().tenants).toEqual(tenants);
});

test('channel rules and release settings reach a child only when overwrite names them', async () => {
  const { source, sync } = await scenario({ sameServer: true });
  const steps = [{ name: 'Deploy', package: 'Web', roles: ['web'] }];
  const hotfix = (tag: string) => ({ Hotfix: { rules: [{ steps: ['Deploy'], tag }] } });
  source.project('Template', {
    steps,
    channels: hotfix('^template'),
    versionFrom: 'Deploy',
    autoRelease: { step: 'Deploy', channel: 'Hotfix' },
  });
  source.project('App', { steps, channels: hotfix('^own') });
  const before = source.view().projects.App;

  await sync({ ...SYNC, ...ONE_SPACE });
  expect(source.view().projects.App).toEqual(before);

  await sync({ ...SYNC, ...ONE_SPACE, overwrite: 'steps, channel-rules, release-settings' });
  const { App, Template } = source.view().projects;
  expect(App.channels.Hotfix.Rules).toEqual(Template.channels.Hotfix.Rules);
  expect(App.VersioningStrategy).toEqual(Template.VersioningStrategy);
  expect(App.ReleaseCreationStrategy).toEqual(Template.ReleaseCreationStrategy);
  expect(App.AutoCreateRelease).toBe(true);
});

test('exclude shields named steps and variables from being added, updated or removed', async () => {
  const { source, sync } = await scenario({ sameServer: true });
  source.project('Template', {
    steps: ['Local setup', { name: 'Deploy', script: 'new' }, { name: 'Notify', script: 'template' }],
    variables: { 'Local.Port': '80', 'Local.New': 'x', Timeout: '60' },
  });
  source.project('App', {
    steps: [{ name: 'Deploy', script: 'old' }, { name: 'Notify', script: 'own' }, 'Local audit', 'Stray'],
    variables: { 'Local.Port': '8080', Timeout: '30' },
  });

  await sync({
    ...SYNC,
    ...ONE_SPACE,
    'overwrite-existing-variables': true,
    'process-cloning-option': 'SourceOnly',
    exclude: { steps: 'Notify, Local*', variables: 'Local.*' },
  });

  const child = source.view().projects.App;
  expect(stepNames(child)).toEqual(['Deploy', 'Notify', 'Local audit']);
  expect([scriptOf(child, 'Deploy'), scriptOf(child, 'Notify')]).toEqual(['new', 'own']);
  expect(variableLines(child)).toEqual(['Local.Port=8080', 'Timeout=60']);
});

test('the parent is never written, even when the child pattern matches it', async () => {
  const { source, sync } = await scenario({ sameServer: true });
  buildTemplate(source);
  source.project('Template', { variables: { Key: secret('parent-key') } });
  source.project('App');
  const [before, ids] = [source.view().projects.Template, localIds(source, 'Template')];

  const result = await sync({ ...SYNC, ...ONE_SPACE, 'parent-project': ' template', 'child-projects': 'all' });

  expect(result.report.children).toEqual(['App']);
  const sent = JSON.stringify(result.writes.map(({ path, body }) => [path, body]));
  expect(ids.filter((id) => new RegExp(`${id}\\b`).test(sent))).toEqual([]);
  expect(source.view().projects.Template).toEqual(before);
  expect(listed(result, 'errored')).toEqual([]);
});

test("in another space, a project of the parent's name is a child like any other", async () => {
  const { source, destination, sync } = await scenario({ sameServer: true });
  source.project('Template', { steps: ['Deploy'] });
  destination.project('Template');

  await sync({ ...SYNC, 'child-projects': 'Template' });

  expect(stepNames(destination.view().projects.Template)).toEqual(['Deploy']);
});

test('a template step that deploys another project goes on deploying that project', async () => {
  const { source, sync } = await scenario({ sameServer: true });
  source.project('Database');
  source.project('Template', { steps: [{ name: 'Deploy database', deploys: 'Database' }] });
  source.project('App');

  await sync({ ...SYNC, ...ONE_SPACE });

  const { App, Template } = source.view().projects;
  expect(App.steps).toEqual(Template.steps);
});
