import { readdirSync } from 'node:fs';
import { expect, test } from 'vitest';
import { scenario, temporaryFolder, variableLines } from '../support/index.js';
import { itemOf, outcomesOf } from './report.js';

test('a certificate arrives with its private key, under a one-time password that is shown and saved nowhere', async () => {
  const { source, destination, sync } = await scenario();
  source.certificate('Site', { privateKey: 'private key of the site' });
  source.certificate('Mail', { privateKey: 'private key of the mail' });
  const folder = temporaryFolder();

  const first = await sync({}, { cwd: folder, env: { TMPDIR: folder, TEMP: folder } });

  expect(destination.view().certificates).toMatchObject({
    Site: { privateKey: 'private key of the site' },
    Mail: { privateKey: 'private key of the mail' },
  });
  const exportsOf = ({ requests }) => requests.filter(({ path }) => path.endsWith('/export'));
  const passwords = exportsOf(first).map(({ query }) => query.password);
  const files = first.writes.map(({ body }) => body.CertificateData.NewValue);
  expect(new Set(passwords).size).toBe(2);
  for (const hidden of [...passwords, ...files]) {
    expect(hidden.length).toBeGreaterThanOrEqual(20);
    expect(first.printed + first.summary + JSON.stringify(first.report)).not.toContain(hidden);
  }
  expect(readdirSync(folder)).toEqual([]);
  expect(exportsOf(first.second)).toEqual([]);
});

test('a dry run exports no private key', async () => {
  const { source, run } = await scenario();
  source.certificate('Site');

  const result = await run({ 'dry-run': true });

  expect(outcomesOf(result, 'certificates')).toEqual({ Site: 'created' });
  expect(result.requests.filter(({ path }) => path.endsWith('/export'))).toEqual([]);
});

test("another thumbprint is replaced without overwrite, and the destination's scope and variables stay", async () => {
  const { source, destination, sync } = await scenario();
  source.certificate('Site', { subject: 'last year' });
  source.certificate('Site', { subject: 'this year', Notes: 'theirs' });
  destination.environment('Production');
  destination.certificate('Site', { subject: 'last year', environments: ['Production'], Notes: 'ours' });
  destination.project('Web', { variables: [{ name: 'Tls', certificate: 'Site' }] });
  const id = destination.id('certificates', 'Site');

  const first = await sync();

  expect(itemOf(first, 'certificates', 'Site').outcome).toBe('updated');
  expect(destination.id('certificates', 'Site')).toBe(id);
  expect(destination.view().certificates.Site).toMatchObject({
    privateKey: 'key of this year',
    EnvironmentIds: ['Production'],
    Notes: 'ours',
  });
  expect(variableLines(destination.view().projects.Web)).toEqual(['Tls=Site']);
});

test.for(['this year', 'last year'])('an archived certificate of %s is replaced by a live one', async (subject) => {
  const { source, destination, sync } = await scenario();
  source.certificate('Site', { subject: 'this year' });
  source.project('Web', { variables: [{ name: 'Tls', certificate: 'Site' }] });
  destination.certificate('Site', { subject, archived: true });

  await sync();

  expect(destination.view().certificates.Site.privateKey).toBe('key of this year');
  const [variable] = destination.call('GET', destination.projectRoute('Web', 'variables')).Variables;
  expect(variable.Value).toBe(destination.id('certificates', 'Site'));
});

test('a certificate that is archived in the source never replaces a live one', async () => {
  const { source, destination, sync } = await scenario();
  source.certificate('Site', { subject: 'last year', archived: true });
  destination.certificate('Site', { subject: 'this year' });

  expect((await sync({ mode: 'mirror-space' })).writes).toEqual([]);
});

test('when export is forbidden, a certificate is skipped with the name of the permission, and so are its variables', async () => {
  const { source, destination, sync } = await scenario();
  source.certificate('Site');
  source.certificate('Renewed', { subject: 'this year' });
  source.certificate('Authority', { privateKey: '' });
  source.project('Web', { variables: [{ name: 'Tls', certificate: 'Site' }] });
  source.server.account.deny('CertificateExportPrivateKey');
  destination.certificate('Renewed', { subject: 'last year' });

  const first = await sync();

  expect(outcomesOf(first, 'certificates')).toEqual({ Site: 'skipped', Renewed: 'skipped', Authority: 'created' });
  expect(itemOf(first, 'certificates', 'Site').reason).toContain('CertificateExportPrivateKey');
  expect(itemOf(first, 'certificates', 'Renewed').reason).toContain('CertificateExportPrivateKey');
  expect(destination.view().certificates.Renewed.privateKey).toBe('key of last year');
  expect(outcomesOf(first, 'variables')).toEqual({ Tls: 'skipped' });
});

test('a refusal that comes only at the export is a skip too, and does not show the password', async () => {
  const { source, destination, run } = await scenario();
  source.certificate('Site');
  source.server.fail(/\/export$/, { status: 403 });

  const result = await run();

  expect(itemOf(result, 'certificates', 'Site').outcome).toBe('skipped');
  expect(itemOf(result, 'certificates', 'Site').reason).toContain('CertificateExportPrivateKey');
  expect(result.printed).not.toContain(result.requests.find(({ path }) => path.endsWith('/export')).query.password);
  expect(destination.view().certificates).toEqual({});
});
