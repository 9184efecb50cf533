import { expect, test } from 'vitest';
import { differences, scenario } from '../support/index.js';
import { because, followUpsOn, itemOf, listed } from './report.js';

const nightly = (cron: string) => ({ Nightly: { runbook: 'Back up', environments: ['Prod'], cron } });

async function scheduledSpaces() {
  const setup = await scenario();
  setup.source.environments('Prod');
  const runbooks = { 'Back up': { steps: ['Dump'], published: true } };
  setup.source.project('Web', { runbooks, triggers: nightly('0 0 3 * * *') });
  return { ...setup, trigger: () => setup.destination.view().projects.Web.triggers.Nightly };
}

test("new triggers arrive disabled and are listed, and later runs respect the destination's switch", async () => {
  const { source, destination, sync, trigger } = await scheduledSpaces();

  const first = await sync({ mode: 'mirror-space' });

  expect(trigger().IsDisabled).toBe(true);
  expect(followUpsOn(first, 'Nightly')).toContain('disabled');
  expect(followUpsOn(first, 'Back up')).toContain('Publish');

  destination.project('Web', { triggers: { Nightly: { IsDisabled: false } } });
  source.project('Web', { triggers: { Nightly: { ...nightly('0 0 4 * * *').Nightly, IsDisabled: true } } });
  await sync({ mode: 'mirror-space' });

  expect(trigger()).toMatchObject({ IsDisabled: false, Filter: { CronExpression: '0 0 4 * * *' } });
});

test('new-triggers: as-source leaves a new trigger switched on', async () => {
  const { sync, trigger } = await scheduledSpaces();

  await sync({ 'new-triggers': 'as-source' });

  expect(trigger().IsDisabled).toBe(false);
});

test('triggers and subscriptions are never widened, whatever scope-matching says', async () => {
  const { source, destination, sync } = await scenario();
  source.environments('Dev', 'Prod');
  source.project('Web', { channels: ['Beta'] });
  source.tenant('Acme', { projects: { Web: ['Prod'] } });
  source.project('Web', {
    triggers: {
      'New targets in Dev': { environments: ['Dev'] },
      'New targets anywhere': { environments: ['Dev', 'Prod'] },
      'For Acme': { to: 'Prod', tenants: ['Acme'] },
      'From Beta': { to: 'Prod', channel: 'Beta' },
    },
  });
  source.subscription('Dev events', { environments: ['Dev'] });
  const exclude = { environments: 'Dev', tenants: 'all', channels: 'Beta' };

  const run = await sync({ exclude, 'scope-matching': 'IgnoreMismatch' });

  const { projects, subscriptions } = destination.view();
  expect(Object.values(projects.Web.triggers)).toMatchObject([{ Filter: { EnvironmentIds: ['Prod'] } }]);
  expect(subscriptions).toEqual({});
  expect(listed(run, 'skipped')).toHaveLength(4);
  expect(itemOf(run, 'triggers', 'For Acme')).toMatchObject(because('skipped', 'Acme'));
});

test('automatic release creation is copied as it is switched, and only after the packages', async () => {
  const { source, destination, sync } = await scenario();
  source.package('Web', '1.0.0');
  for (const name of ['On', 'Off']) {
    source.project(name, {
      channels: ['Beta'],
      steps: [{ name: 'Install', package: 'Web', roles: ['web'] }],
      versionFrom: 'Install',
      autoRelease: { step: 'Install', channel: 'Beta' },
    });
  }
  source.project('Off', { AutoCreateRelease: false });

  const { writes } = await sync();

  const { On, Off } = destination.view().projects;
  expect(differences(On, source.view().projects.On)).toEqual([]);
  expect(Off).toMatchObject({ AutoCreateRelease: false, VersioningStrategy: On.VersioningStrategy });
  const upload = writes.findIndex(({ path }) => path.endsWith('packages/raw'));
  expect(writes.findIndex(({ body }) => body?.AutoCreateRelease)).toBeGreaterThan(upload);
});
