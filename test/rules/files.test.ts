import { expect, test } from 'vitest';
import { scenario } from '../support/index.js';
import { because, itemOf, listed } from './report.js';

test('a certificate keeps its private key, and its export password stays out of all output', async () => {
  const { source, destination, sync } = await scenario();
  source.certificate('Web', { privateKey: 'the private key' });

  const run = await sync();

  expect(destination.view().certificates.Web.privateKey).toBe('the private key');
  const { CertificateData, Password } = run.writes.find(({ path }) => path.endsWith('certificates')).body;
  const output = [run.printed, run.summary, JSON.stringify(run.report)].join();
  for (const text of [Password.NewValue, CertificateData.NewValue]) expect(output).not.toContain(text);
});

test('a dry run exports no certificate', async () => {
  const { source, run } = await scenario();
  source.certificate('Web');

  const planned = await run({ 'dry-run': true });

  expect(listed(planned, 'created')).toEqual(['certificates Web']);
  expect(planned.requests.filter(({ path }) => path.includes('/export'))).toEqual([]);
});

test('a renewed certificate is replaced under its ID without overwrite, and an archived one anew', async () => {
  const { source, destination, sync } = await scenario();
  source.certificate('Renewed', { subject: 'this year' });
  const { Id } = destination.certificate('Renewed', { subject: 'last year' });
  source.certificate('Archived');
  destination.certificate('Archived', { archived: true });

  await sync();

  expect(destination.call('GET', `certificates/${Id}`)).toMatchObject({ SubjectCommonName: 'this year' });
  expect(destination.view().certificates).toMatchObject({
    Renewed: { privateKey: 'key of this year' },
    Archived: { privateKey: 'key of Archived' },
  });
});

test('a logo is sent once', async () => {
  const { source, destination, sync } = await scenario();
  source.project('Web', { logo: 'octopus' });
  source.project('Plain');

  const { writes } = await sync({ mode: 'mirror-space', exclude: { 'release-settings': 'all' } });

  expect(destination.view().projects.Web.logo).toBe('octopus');
  expect(writes.filter(({ path }) => path.endsWith('/logo'))).toHaveLength(1);
});

test('a refused upload fails its own item in plain sight, and the next run makes up for it', async () => {
  const { source, destination, run, sync } = await scenario();
  source.package('Web', '1.0.0');
  source.project('Web', { logo: 'octopus', steps: ['Deploy'] });
  destination.server.fail(/^POST .*packages\/raw$/, { status: 413, body: 'html' });
  destination.server.fail(/^POST .*logo$/, { status: 400, body: { ErrorMessage: 'The image is too large.' } });

  const failed = await run();

  expect(failed.exitCode).toBe(1);
  expect(listed(failed, 'errored')).toEqual(['logos Web/Web', 'packages Web']);
  expect(itemOf(failed, 'packages', 'Web')).toMatchObject(because('errored', '413'));
  expect(itemOf(failed, 'logos', 'Web')).toMatchObject(because('errored', 'The image is too large.'));
  expect(listed(await sync(), 'created')).toEqual(['logos Web/Web', 'packages Web']);
});
