import { expect, it } from 'vitest';
import { HOSTILE_NAMES, textOutsideCode, toHtml, visibleText } from '../report/samples.js';
import { scenario, secret } from '../support/index.js';

it('names from Octopus stay text in the log and the summary, and exact in the report', async () => {
  const { source, sync } = await scenario();
  const names = [...HOSTILE_NAMES, 'a\n::set-output name=changed::no\r::stop-commands::x'];
  for (const name of names) source.projectGroup(name);

  const { summary, printed, report } = await sync();

  expect(report.items.map((item) => item.name)).toEqual(expect.arrayContaining(names));
  expect(printed).not.toMatch(/^\s*::(?!(end)?group::)|##\[/m);
  const html = toHtml(summary);
  for (const name of HOSTILE_NAMES) expect(visibleText(html)).toContain(name);
  expect(html).not.toMatch(/<img|<!--|href="[^"]*evil/);
  expect(textOutsideCode(html)).not.toContain('@');
});

it('a credential is masked before anything is printed, and appears nowhere else', async () => {
  const { run } = await scenario();
  const key = 'API-WRONGKEY0123456789ABCDEFGH';
  const { stdout, printed, summary, report, exitCode } = await run({ 'source-api-key': key });
  expect(exitCode).toBe(1);
  expect(stdout.slice(0, stdout.search(/^(?!::add-mask::)/m))).toContain(key);
  expect(printed + summary + JSON.stringify(report)).not.toContain(key);
});

it('a supplied secret reaches Octopus whole, and no output even where Octopus shows it', async () => {
  const { source, destination, sync } = await scenario();
  const lines = ['first_*line*|<one>', '::warning::second "line"'];
  const value = lines.join('\r\n');
  source.project('Web', { variables: { Key: secret('old'), Careless: `key is ${value}`, [lines[0]]: 'x' } });
  destination.project('Web', { variables: { Careless: 'other' } });

  const { printed, summary, report, masked } = await sync(
    { 'secret-values': { 'projects/Web/variables/Key': 'KEY' } },
    { env: { SPACESYNC_SECRET_ENV: `KEY: ${JSON.stringify(value)}` } },
  );

  expect(destination.view().projects.Web.variables).toContainEqual(
    expect.objectContaining({ Value: { secret: value } }),
  );
  expect(masked).toContain(value);
  expect(summary).toContain('+ key is ***');
  expect(printed + summary + JSON.stringify(report)).not.toMatch(/first|second\b/);
});

it('a one-letter secret leaves the report and the outputs usable', async () => {
  const { source, run } = await scenario();
  source.project('Shop', { variables: { Pin: secret('old') } });
  const { report, outputs } = await run(
    { 'secret-values': { 'projects/Shop/variables/Pin': 'PIN' } },
    { env: { PIN: 'e' } },
  );
  expect(report.items).toContainEqual(expect.objectContaining({ kind: 'projects', name: 'Shop', outcome: 'created' }));
  expect(outputs['plan-digest']).toMatch(/^[\w:-]+$/);
});
