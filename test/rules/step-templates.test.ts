import { expect, test } from 'vitest';
import { differences, scenario } from '../support/index.js';
import { itemOf, listed } from './report.js';
import { actionOf, scriptOf } from './steps.js';

const versionCitedBy = (space, step: string) =>
  actionOf(space.view().projects.Web, step).Properties['Octopus.Action.Template.Version'];

test('templates compare by content, and steps cite a version that the destination has', async () => {
  const { source, destination, sync } = await scenario();
  for (const script of ['1', '2', '3', '4', '5', 'final']) source.stepTemplate('Notify', { script });
  for (const script of ['1', '2', 'final']) destination.stepTemplate('Notify', { script });
  source.project('Web', { steps: [{ name: 'Tell', template: 'Notify' }] });

  const run = await sync({ mode: 'mirror-space' });

  expect(itemOf(run, 'step-templates', 'Notify').outcome).toBe('unchanged');
  expect(destination.get('step-templates', 'Notify').Version).toBe(2);
  expect(versionCitedBy(destination, 'Tell')).toBe('latest');
});

test('an updated template keeps its parameter IDs, and updated steps cite its new version', async () => {
  const { source, destination, sync } = await scenario();
  source.stepTemplate('Notify', { script: 'new', parameters: ['Added', 'Text'] });
  destination.stepTemplate('Notify', { script: 'old', parameters: ['Text'] });
  for (const space of [source, destination]) space.project('Web', { steps: [{ name: 'Tell', template: 'Notify' }] });
  const [{ Id }] = destination.get('step-templates', 'Notify').Parameters;

  await sync({ overwrite: 'step-templates, steps' });

  expect(destination.get('step-templates', 'Notify').Parameters).toMatchObject([
    { Name: 'Added' },
    { Name: 'Text', Id },
  ]);
  expect(scriptOf(destination.view().projects.Web, 'Tell')).toBe('new');
  expect(versionCitedBy(destination, 'Tell')).toBe('latest');
});

test('a dry run lists the installation of a community template, and goes on to the steps that use it', async () => {
  const { source, destination, run, sync } = await scenario();
  source.communityTemplate('Slack', { parameters: ['Message'] });
  destination.communityTemplate('Slack', { parameters: ['Message'], installed: false });
  source.project('Web', { steps: [{ name: 'Tell', template: 'Slack' }] });

  const planned = await run({ 'dry-run': true });

  expect(planned).toMatchObject({ exitCode: 0, writes: [] });
  expect(listed(planned, 'created')).toEqual(expect.arrayContaining(['step-templates Slack', 'steps Web/Tell']));
  expect(listed(await sync(), 'created')).toEqual(listed(planned, 'created'));
  expect(differences(source.view(), destination.view())).toEqual([]);
});

test.each(['clone-space', 'mirror-space'])(
  'in %s a template that was renamed in the source does not become a second copy in silence',
  async (mode) => {
    const { source, destination, run, sync } = await scenario();
    source.stepTemplate('Notify', { script: 'notify', parameters: ['Text'] });
    source.project('Web', { steps: [{ name: 'Tell', template: 'Notify' }] });
    await run({ mode });
    source.stepTemplate('Notify', { Name: 'Announce' });

    const { report } = await sync({ mode });

    const isRenamed = Object.keys(destination.view().stepTemplates).join() === 'Announce';
    const notices = JSON.stringify([report.warnings, report.followUps]);
    expect(isRenamed || (notices.includes('Notify') && notices.includes('Announce')), notices).toBe(true);
  },
);
