import { expect, test } from 'vitest';
import { buildShop, prepareDestination } from '../demo/shop.js';
import { scenario } from '../support/index.js';
import { listed } from './report.js';

// What does not exist yet has no page to link to.
const withoutLinks = (entries) => entries.map(({ url: _, ...rest }) => rest);

test.each([
  ['projects into an empty space', { mode: 'clone-projects', projects: 'Storefront' }, () => {}],
  [
    'a mirror onto a space that has drifted',
    { mode: 'mirror-space', prune: true, exclude: { environments: 'Development' } },
    (destination) => {
      destination.environments('Production', 'Stale');
      destination.project('Storefront', {
        steps: ['Own', 'Warm cache'],
        variables: { 'Cache.Seconds': '1', Own: 'x' },
      });
    },
  ],
])('a dry run of %s writes nothing, and lists exactly what the real run does', async (_, inputs, prepare) => {
  const { source, destination, run, sync } = await scenario();
  buildShop(source);
  prepareDestination(destination);
  prepare(destination);

  const planned = await run({ ...inputs, 'dry-run': true });
  const done = await sync(inputs);

  expect(planned).toMatchObject({ exitCode: 0, writes: [], report: { dryRun: true } });
  expect(listed(planned, 'created')).toEqual(
    expect.arrayContaining([
      'variables Storefront/Cache.Seconds [Channel=Hotfix]',
      'variables Storefront/Retries [Action=Deploy site]',
    ]),
  );
  expect(withoutLinks(planned.report.items)).toEqual(withoutLinks(done.report.items));
  expect(withoutLinks(planned.report.followUps)).toEqual(withoutLinks(done.report.followUps));
  expect(planned.report.planDigest).toBe(done.report.planDigest);
  expect(planned.report.counts).toEqual(done.report.counts);
});
