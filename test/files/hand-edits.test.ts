import { appendFileSync, cpSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parse, stringify } from 'yaml';
import { actionOf, complaints, listed, scriptOf } from '../modes/results.js';
import { scenario, stepNames, variableLines } from '../support/index.js';
import { edit, exportTo, filesIn, from } from './folder.js';
import { buildSmallSpace, PROCESS, PROJECT, smallExport, VARIABLES } from './small-space.js';

const MIRROR = { mode: 'mirror-space', prune: true };
const crlf = (text: string) => text.replaceAll('\n', '\r\n');
const utf16 = (text: string) => Buffer.from(`\uFEFF${crlf(text)}`, 'utf16le');

/** Two equal spaces, and the files of one. */
async function equalSpaces() {
  const setup = await scenario();
  for (const space of [setup.source, setup.destination]) buildSmallSpace(space);
  return { ...setup, folder: await smallExport() };
}

test.each<[string, (text: string) => string | Buffer]>([
  ['with CRLF', crlf],
  ['with a byte-order mark', (text) => `\uFEFF${crlf(text)}`],
  ['as UTF-16', utf16],
  ['as big-endian UTF-16', (text) => utf16(text).swap16()],
  ['without the last line break', (text) => text.trimEnd()],
  ['with document markers and comments', (text) => `---\n# Reviewed\n\n${text}\n# End\n...\n`],
  [
    'by a formatter that indents by four and quotes everything',
    (text) => stringify(parse(text), { indent: 4, defaultStringType: 'QUOTE_DOUBLE', sortMapEntries: true }),
  ],
])('files saved %s read the same', async (_, resave) => {
  const { folder, run } = await equalSpaces();
  for (const [path, text] of Object.entries(filesIn(folder))) writeFileSync(join(folder, path), resave(text));

  const result = await run({ ...from(folder), ...MIRROR });

  expect(result.exitCode, result.printed).toBe(0);
  expect(result.writes.length, result.printed).toBe(0);
  expect(listed(result, 'skipped')).toEqual([]);
});

test('a checkout with CRLF is no change to the next export', async () => {
  const { folder, source } = await equalSpaces();
  for (const [path, text] of Object.entries(filesIn(folder))) writeFileSync(join(folder, path), crlf(text));

  expect((await exportTo(folder, source)).outputs).toMatchObject({ changed: 'false', errored: '0' });
});

test('a file saved in a legacy code page is refused, not misread', async () => {
  const { folder, run } = await equalSpaces();
  writeFileSync(join(folder, PROJECT), Buffer.from(filesIn(folder)[PROJECT].replace(' – 5 €', ''), 'latin1'));

  const result = await run({ ...from(folder), ...MIRROR });

  expect(complaints(result)).toMatch(/project\.yaml.*UTF-8/);
  expect(result.writes).toEqual([]);
});

test("other spellings, renamed files and editors' leftovers change nothing", async () => {
  const { folder, run } = await equalSpaces();
  edit(folder, VARIABLES, 'Environment:\n          - Test', 'Environment: test # for now');
  edit(folder, VARIABLES, 'IsSensitive: true', 'IsSensitive: Yes');
  edit(folder, PROCESS, 'Environments:\n            - Test', "Environments: [ 'TEST ', ]");
  edit(folder, PROCESS, 'RunOnServer: "true"', 'RunOnServer: true');
  for (const leftover of [
    `${PROCESS}~`,
    `${PROCESS}.orig`,
    'projects/web/._process.yaml',
    'projects/Thumbs.db',
    'projects/README.md',
  ]) {
    writeFileSync(join(folder, leftover), '\0 not YAML');
  }
  renameSync(join(folder, 'environments/test.yaml'), join(folder, 'environments/Test.YML'));
  renameSync(join(folder, 'projects/web'), join(folder, 'projects/The web shop'));

  const result = await run({ ...from(folder), ...MIRROR });

  expect(result.exitCode, result.printed).toBe(0);
  expect(result.writes.length, result.printed).toBe(0);
  expect(listed(result, 'skipped')).toEqual([]);
});

test('a kind in other letters is that kind', async () => {
  const { folder, run } = await equalSpaces();
  edit(folder, PROCESS, 'kind: steps', 'kind: Steps');

  const result = await run({ ...from(folder), ...MIRROR });

  expect(result.exitCode, result.printed).toBe(0);
  expect(result.writes).toEqual([]);
});

test("a kind's folder in other letters is read, and never taken for an empty kind", async () => {
  const { folder, run } = await equalSpaces();
  renameSync(join(folder, 'accounts'), join(folder, 'Accounts'));

  const result = await run({ ...from(folder), ...MIRROR });

  expect(result.writes.map(({ method, path }) => `${method} ${path}`)).toEqual([]);
});

test('a step, values and an environment that are written briefly by hand arrive as they were typed', async () => {
  const { folder, destination, sync } = await equalSpaces();
  writeFileSync(join(folder, 'environments/2024.yaml'), 'kind: environments\nname: 2024\n');
  const typed = ['1.10', '007', 'True', 'No', '1e3', '0x1F', '2024-01-01', '12:30', '12345678901234567890'];
  appendFileSync(
    join(folder, VARIABLES),
    typed.map((value, at) => `    - Name: V${at}\n      Value: ${value}\n`).join(''),
  );
  appendFileSync(
    join(folder, PROCESS),
    `    - Name: Verify
      Actions:
        - Name: Verify
          ActionType: Octopus.Script
          Environments: 2024
          Properties:
            Octopus.Action.RunOnServer: true
            Octopus.Action.Script.ScriptSource: Inline
            Octopus.Action.Script.Syntax: Bash
            Octopus.Action.Script.ScriptBody: |
              curl #{Url}
`,
  );

  await sync({ ...from(folder), ...MIRROR });

  const { Web } = destination.view().projects;
  expect(stepNames(Web)).toEqual(['Build', 'Seed', 'Verify']);
  expect(scriptOf(Web, 'Verify')).toBe('curl #{Url}\n');
  expect(actionOf(Web, 'Verify').Environments).toEqual(['2024']);
  expect(variableLines(Web).slice(3)).toEqual(typed.map((value, at) => `V${at}=${value}`));
});

test('a project folder, a file and a step that are copied and renamed become new ones, old slugs and all', async () => {
  const { folder, destination, sync } = await equalSpaces();
  cpSync(join(folder, 'projects/web'), join(folder, 'projects/api'), { recursive: true });
  edit(folder, 'projects/api/project.yaml', 'name: Web', 'name: Api');
  cpSync(join(folder, 'environments/test.yaml'), join(folder, 'environments/staging.yaml'));
  edit(folder, 'environments/staging.yaml', 'name: Test', 'name: Staging');
  const process = filesIn(folder)[PROCESS];
  appendFileSync(
    join(folder, PROCESS),
    process.slice(process.indexOf('    - Name: Seed')).replaceAll('Name: Seed', 'Name: Again'),
  );
  const ids = () => [destination.id('projects', 'Web'), destination.id('environments', 'Test')];
  const before = ids();

  await sync({ ...from(folder), ...MIRROR });

  const { projects, environmentOrder } = destination.view();
  expect(ids()).toEqual(before);
  expect(environmentOrder.toSorted()).toEqual(['Production', 'Staging', 'Test']);
  expect([projects.Api, projects.Web].map(stepNames)).toEqual([
    ['Build', 'Seed'],
    ['Build', 'Seed', 'Again'],
  ]);
});

test('a line that is removed takes its setting with it', async () => {
  const { folder, destination, sync } = await equalSpaces();
  edit(folder, PROCESS, '          WorkerPoolId: Linux\n', '');
  edit(folder, PROJECT, '  Description: Café Müller – 5 €\n', '');

  await sync({ ...from(folder), ...MIRROR });

  const { Web } = destination.view().projects;
  expect([actionOf(Web, 'Build').WorkerPoolId, Web.Description].filter(Boolean)).toEqual([]);
});
