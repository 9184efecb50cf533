import { expect, test } from 'vitest';
import { differences, scenario } from '../support/index.js';
import { itemOf, outcomesOf } from './report.js';

const citation = (space, project = 'Web') => {
  const { Properties } = space.call('GET', space.processRoute(project)).Steps[0].Actions[0];
  return [Properties['Octopus.Action.Template.Id'], Properties['Octopus.Action.Template.Version']];
};

test('a step cites a version of its template that the destination has', async () => {
  const { source, destination, sync } = await scenario();
  for (const script of ['one', 'two', 'three', 'four']) source.stepTemplate('Notify', { script });
  source.project('Web', { steps: [{ name: 'Tell', template: 'Notify' }] });

  await sync();
  const id = destination.id('step-templates', 'Notify');
  expect(citation(destination)).toEqual([id, '0']);

  source.stepTemplate('Notify', { script: 'five' });
  source.step('Web', { name: 'Tell', template: 'Notify' });
  await sync({ mode: 'mirror-space' });
  expect(citation(destination)).toEqual([id, '1']);
  expect(differences(source.view(), destination.view())).toEqual([]);
});

test('a step that lags behind its template keeps its own script, and settles', async () => {
  const { source, destination, sync } = await scenario();
  source.stepTemplate('Notify', { script: 'old' });
  source.project('Web', { steps: [{ name: 'Tell', template: 'Notify' }] });
  source.stepTemplate('Notify', { script: 'new' });

  await sync({ mode: 'mirror-space' });

  const { Properties } = destination.view().projects.Web.steps[0].Actions[0];
  expect(Properties['Octopus.Action.Script.ScriptBody']).toBe('old');
});

test("a community template is installed from the destination's library, found by its address and not its name", async () => {
  const { source, destination, sync } = await scenario({ destination: { idOffset: 0 } });
  const Website = 'https://library.octopus.com/step-templates/99e6f203-3061-4018-9e34-4a3a9c3c3179';
  source.communityTemplate('Slack', { Website, Version: 3 });
  source.project('Web', { steps: [{ name: 'Tell', template: 'Slack' }] });
  for (let filler = 0; filler < 40; filler++) destination.communityTemplate(`Other ${filler}`, { installed: false });
  const entry = destination.communityTemplate('Slack (renamed)', { Website, Version: 7, installed: false });

  await sync({ mode: 'mirror-space' });

  const installed = destination.call('GET', 'actiontemplates/all');
  expect(installed).toMatchObject([{ CommunityActionTemplateId: entry.Id }]);
  expect(citation(destination)).toEqual([installed[0].Id, '7']);
});

test('a community template is installed into the destination space, not the default one', async () => {
  const { source, destination, sync } = await scenario({ sameServer: true });
  source.communityTemplate('Slack');

  const first = await sync();

  expect(outcomesOf(first, 'step-templates')).toEqual({ Slack: 'created' });
  expect(destination.view().stepTemplates.Slack.CommunityActionTemplateId).toBe('Slack');
});

test('an installed community template is upgraded from the library only when it may be overwritten', async () => {
  const { source, destination, sync } = await scenario();
  source.communityTemplate('Slack', { script: 'new', Version: 2 });
  destination.communityTemplate('Slack', { script: 'old', Version: 1 });
  destination.communityTemplate('Slack', { script: 'new', Version: 2, installed: false });

  expect(outcomesOf(await sync(), 'step-templates')).toEqual({ Slack: 'skipped' });
  expect(outcomesOf(await sync({ overwrite: 'step-templates' }), 'step-templates')).toEqual({ Slack: 'updated' });
  expect(destination.get('step-templates', 'Slack').Version).toBe(2);
});

test("a community template that the destination's library lacks is reported before anything is written", async () => {
  const { source, run } = await scenario();
  source.communityTemplate('Slack');
  source.project('Web', { steps: [{ name: 'Tell', template: 'Slack' }] });

  const result = await run();

  expect(itemOf(result, 'step-templates', 'Slack').reason).toMatch(/library/i);
  expect(itemOf(result, 'steps', 'Tell').outcome).toBe('errored');
  expect(result.writes).toEqual([]);
});

const build = (BuildNumber: string) => ({
  BuildEnvironment: 'GitHub Actions',
  BuildNumber,
  BuildUrl: `https://ci.example.com/${BuildNumber}`,
  Branch: 'main',
  VcsType: 'Git',
  VcsRoot: 'https://git.example.com/site.git',
  VcsCommitNumber: 'abc123',
  Commits: [{ Id: 'abc123', Comment: 'Mend the basket' }],
});

test('the latest version of each package arrives whole, with its build information', async () => {
  const { source, destination, sync } = await scenario();
  source.package('Site', '1.10.0', { content: 3_000_000, build: build('2') });
  source.package('Site', '1.9.0', { build: build('1') });
  source.package('Site.Tools', '2.0.0-beta.1+build.5', { extension: '.tar.gz' });
  source.package('Library', '1.0.0', { extension: '.nupkg' });
  destination.package('Site', '1.0.0');

  await sync();

  const [from, to] = [source.view(), destination.view()];
  const { 'Site 1.9.0': _older, ...latest } = from.packages;
  expect(to.packages).toEqual({ ...latest, 'Site 1.0.0': expect.anything() });
  expect(to.buildInformation).toEqual({ 'Site 1.10.0': from.buildInformation['Site 1.10.0'] });
});

test('a package that the destination has below a newer one is not sent again, but gains its build information', async () => {
  const { source, destination, sync } = await scenario();
  source.package('Site', '1.0.0', { build: build('1') });
  destination.package('Site', '1.0.0');
  destination.package('Site', '2.0.0');

  const { writes } = await sync();

  expect(writes.map(({ path }) => path.split('/').at(-1))).toEqual(['build-information']);
});

test('a package whose bytes do not match its hash never reaches the destination', async () => {
  const { source, destination, run } = await scenario();
  const { Id } = source.package('Site', '1.0.0', { content: 500_000 });
  source.space.table('packages').patch(Id, { Hash: '0'.repeat(40) });

  const result = await run();

  expect(itemOf(result, 'packages', 'Site').outcome).toBe('errored');
  expect(itemOf(result, 'packages', 'Site').reason).toMatch(/hash/i);
  expect(destination.view().packages).toEqual({});
});

test('packages are in place before automatic release creation is switched on', async () => {
  const { source, destination, sync } = await scenario();
  source.package('Site', '1.0.0');
  source.project('Web', {
    steps: [{ name: 'Install', package: 'Site', roles: ['web'] }],
    autoRelease: { step: 'Install' },
  });
  // A slow upload would let a project that does not wait get ahead.
  destination.server.fail(/^POST .*packages\/raw/, { status: 429, retryAfter: 1 });

  const { writes } = await sync();

  const upload = writes.findLastIndex(({ path }) => path.endsWith('/packages/raw'));
  expect(writes.findIndex(({ body }) => body?.AutoCreateRelease)).toBeGreaterThan(upload);
  expect(destination.view().projects.Web.AutoCreateRelease).toBe(true);
});
