import { describe, expect, test } from 'vitest';
import type { Doc } from '../simulator/index.js';
import { differences, type SpaceBuilder, scenario, secret, stepNames, variableLines } from '../support/index.js';
import { complaints, listed, ONE_SPACE, scriptOf } from './results.js';

const MIRROR = { mode: 'mirror-space' };
const PERSISTENCE = /^(IsVersionControlled|PersistenceSettings|branches)$/;

function buildWeb(space: SpaceBuilder, git?: Doc, name = 'Web') {
  space.environments('Test');
  space.project(name, {
    channels: { Hotfix: { rules: [{ steps: ['Deploy'], tag: '^hotfix' }] } },
    steps: ['Build', { name: 'Deploy', package: 'Site', roles: ['web'], environments: ['Test'], channels: ['Hotfix'] }],
    runbooks: { Backup: { environments: ['Test'], steps: ['Dump'] } },
    variables: [
      { name: 'Days', value: '7', processes: ['Backup'] },
      { name: 'Key', value: secret(`key of ${space.name}`), steps: ['Deploy'] },
      { name: 'Rows', value: '10', steps: [['Backup', 'Dump']] },
    ],
    versionFrom: 'Deploy',
    settings: { ReleaseNotesTemplate: 'Notes', DefaultGuidedFailureMode: 'On' },
    triggers: { Nightly: { runbook: 'Backup', environments: ['Test'], IsDisabled: true } },
    git,
  });
}

describe('a config-as-code source', () => {
  test.each([
    ['wholly in Git', true],
    [
      'whose variables and runbooks are still in the database',
      { ConversionState: { VariablesAreInGit: false, RunbooksAreInGit: false } },
    ],
  ])('%s becomes a whole database project, with a follow-up', async (_, git) => {
    const { source, destination, sync } = await scenario();
    const { destination: expected } = await scenario();
    buildWeb(source, git);
    buildWeb(expected);

    const { report } = await sync();

    expect(differences(destination.view().projects, expected.view().projects)).toEqual([]);
    expect(report.followUps.find(({ kind }) => kind === 'projects').message).toMatch(/database|version control|Git/);
    expect(source.commits('Web')).toEqual([]);
  });

  test("is read from git-ref, or else from the project's own default branch", async () => {
    const { source, destination, sync } = await scenario();
    buildWeb(source, { DefaultBranch: 'trunk' });
    source.project('Web', {
      branch: 'feature/new ui',
      steps: ['Build', { name: 'Deploy', package: 'Site', roles: ['web'] }, 'Preview'],
      runbooks: { Restore: { steps: ['Load'] } },
      variables: { Flag: 'on' },
      settings: { ReleaseNotesTemplate: 'Branch notes' },
    });
    source.project('Plain', { steps: ['Only'] });

    await sync(MIRROR);
    expect(stepNames(destination.view().projects.Web)).toEqual(['Build', 'Deploy']);

    await sync({ ...MIRROR, 'git-ref': 'feature/new ui' });
    const { Web, Plain } = destination.view().projects;
    expect(stepNames(Web)).toEqual(['Build', 'Deploy', 'Preview']);
    expect(stepNames(Web.runbooks.Restore)).toEqual(['Load']);
    expect(variableLines(Web)).toContain('Flag=on');
    expect(Web.ReleaseNotesTemplate).toBe('Branch notes');
    expect(stepNames(Plain)).toEqual(['Only']);
  });

  test.each(['source', 'destination'])('a branch that the %s lacks is an error that names it', async (side) => {
    const setup = await scenario();
    buildWeb(setup.source, side === 'source');
    buildWeb(setup.destination, side === 'destination');

    const result = await setup.run({ ...MIRROR, prune: true, 'git-ref': 'mian' });

    expect(result.exitCode).toBe(1);
    expect(complaints(result)).toMatch(/mian/);
    expect(complaints(result)).toContain('git-ref');
    expect(result.writes).toEqual([]);
  });

  test('keeps two projects apart although their steps and runbooks have the same slugs', async () => {
    const { source, destination, sync } = await scenario();
    for (const name of ['Api', 'Web']) {
      source.project(name, {
        runbooks: { 'Back up': { steps: [{ name: 'Dump', script: `dump ${name}` }] } },
        steps: [{ name: name === 'Api' ? 'Dump' : 'DUMP!' }],
        variables: [{ name: 'Rows', value: name, processes: ['Back up'] }],
        git: true,
      });
    }

    await sync();

    for (const [name, project] of Object.entries<Doc>(destination.view().projects)) {
      expect(scriptOf(project.runbooks['Back up'], 'Dump')).toBe(`dump ${name}`);
      expect(variableLines(project)).toEqual([`Rows=${name} [Back up]`]);
    }
  });
});

describe('a config-as-code destination', () => {
  test.each([
    ['a database project', false],
    ['another Git project', true],
  ])('gets no commit when it equals %s', async (_, git) => {
    const { source, destination, run } = await scenario();
    buildWeb(source, git && { Url: 'https://git.example.com/source.git' });
    buildWeb(destination, true);

    const result = await run({ ...MIRROR, prune: true });

    expect(result.exitCode, result.printed).toBe(0);
    expect(
      result.writes.map(({ path }) => path),
      result.printed,
    ).toEqual([]);
    expect(listed(result, 'skipped')).toEqual([]);
  });

  test('is filled through the Git routes, each commit with a message, and stays in Git', async () => {
    const { source, destination, sync } = await scenario();
    buildWeb(source);
    source.project('Web', { Description: 'The shop' });
    destination.project('Web', { git: true });
    const { PersistenceSettings } = destination.view().projects.Web;

    await sync(MIRROR);

    const { Web } = destination.view().projects;
    const ignore = new RegExp(`${PERSISTENCE.source}|Action/RunbookId$`);
    expect(differences(Web, source.view().projects.Web, { ignore })).toEqual([]);
    expect(Web).toMatchObject({ IsVersionControlled: true, PersistenceSettings });
    expect(destination.commits('Web').length).toBeGreaterThan(3);
    expect(destination.commits('Web').filter(({ message }) => !message.includes('spacesync'))).toEqual([]);
  });

  test('has its secrets written to the database and its plain values to Git, each half only when it differs', async () => {
    const { source, destination, sync } = await scenario();
    buildWeb(source);
    buildWeb(destination, true);
    const halves = () =>
      [destination.projectRoute('Web', 'variables'), `projects/${destination.id('projects', 'Web')}/variables`].map(
        (route) =>
          destination
            .call('GET', route)
            .Variables.map(({ Name }) => Name)
            .sort(),
      );

    source.project('Web', { variables: { Token: secret('source-token') } });
    await sync({ 'secret-values': { 'projects/Web/variables/Token': 'TOKEN' } }, { env: { TOKEN: 'supplied' } });
    expect(destination.commits('Web')).toEqual([]);

    source.project('Web', { variables: { Plain: 'x' } });
    expect((await sync(MIRROR)).writes).toHaveLength(1);
    expect(halves()).toEqual([
      ['Days', 'Plain', 'Rows'],
      ['Key', 'Token'],
    ]);
    expect(variableLines(destination.view().projects.Web)).toEqual(
      expect.arrayContaining(['Key=secret(key of Destination) [Deploy]', 'Token=secret(supplied)']),
    );
  });

  test('has its surplus runbook and variable pruned in Git', async () => {
    const { source, destination, sync } = await scenario();
    buildWeb(source);
    buildWeb(destination, true);
    destination.project('Web', {
      runbooks: { Old: { steps: ['Tidy'] } },
      variables: [{ name: 'Stale', value: 'x', processes: ['Old'] }],
    });

    const result = await sync({ ...MIRROR, prune: true });

    expect(listed(result, 'deleted')).toEqual(['Web/runbooks/Old', 'Web/variables/Stale']);
    expect(Object.keys(destination.view().projects.Web.runbooks)).toEqual(['Backup']);
    expect(destination.commits('Web').filter(({ message }) => !message.includes('spacesync'))).toEqual([]);
  });

  test.each([
    ['as the default branch', { ProtectedDefaultBranch: true }],
    ['by a pattern', { ProtectedBranchNamePatterns: ['ma*'] }],
  ])('refuses a change to a branch that is protected %s, and takes it on git-ref', async (_, git) => {
    const { source, destination, run, sync } = await scenario();
    buildWeb(source);
    buildWeb(destination, git);
    destination.project('Web', { branch: 'sync' });
    expect((await run(MIRROR)).exitCode).toBe(0);
    source.step('Web', { name: 'Build', script: 'make' });

    const refused = await run(MIRROR);
    expect(refused.exitCode).toBe(1);
    expect(complaints(refused)).toMatch(/main.*protected.*git-ref|protected.*main.*git-ref/s);
    expect(refused.writes).toEqual([]);

    await sync({ ...MIRROR, 'git-ref': 'refs/heads/sync' });
    const { Web } = destination.view().projects;
    expect([scriptOf(Web, 'Build'), scriptOf(Web.branches.sync, 'Build')]).toEqual(['echo Build', 'make']);
    expect(destination.commits('Web').map(({ branch }) => branch)).toEqual(['sync']);
  });
});

test.each([
  ['database', false],
  ['Git', true],
])('a %s template reaches Git and database children alike, and a protected child stops no other', async (_, git) => {
  const { source, run } = await scenario({ sameServer: true });
  buildWeb(source, git, 'Template');
  source.project('App in Git', { steps: ['Own'], variables: { Own: secret('own') }, git: true });
  source.project('App in database', { steps: ['Own'], variables: { Own: secret('own') } });
  source.project('App protected', { git: { ProtectedDefaultBranch: true } });
  const inputs = {
    ...ONE_SPACE,
    mode: 'sync-projects',
    'parent-project': 'Template',
    'child-projects': 'App*',
    overwrite: 'steps, channel-rules, release-settings',
  };

  const result = await run(inputs);

  expect(result.exitCode).toBe(1);
  expect(listed(result, 'errored').filter((item) => !item.startsWith('App protected/'))).toEqual([]);
  for (const name of ['App in Git', 'App in database']) {
    const child = source.view().projects[name];
    expect(stepNames(child)).toEqual(['Build', 'Deploy', 'Own']);
    expect(stepNames(child.runbooks.Backup)).toEqual(['Dump']);
    expect(child.channels.Hotfix.Rules).toMatchObject([
      { Tag: '^hotfix', ActionPackages: [{ DeploymentAction: 'Deploy' }] },
    ]);
    expect(child.VersioningStrategy.DonorPackage.DeploymentAction).toBe('Deploy');
    expect(variableLines(child)).toEqual([
      'Days=7 [Backup]',
      'Key=secret(Dummy Value) [Deploy]',
      'Own=secret(own)',
      'Rows=10 [Dump]',
    ]);
  }
  expect((await run(inputs)).writes).toEqual([]);
});
