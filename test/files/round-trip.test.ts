import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { buildShop, prepareDestination } from '../demo/shop.js';
import { differences, scenario, temporaryFolder } from '../support/index.js';
import { exported, exportTo, filesIn, from } from './folder.js';

test('the demo space, exported, cloned from its files and exported again, gives equal folders', async () => {
  const { source, destination, sync } = await scenario();
  buildShop(source);
  prepareDestination(destination);
  // Files cannot carry it, and a variable needs it.
  destination.certificate('shop.example.com');
  const folder = await exported(source);

  await sync({ ...from(folder), 'new-triggers': 'as-source' });

  expect(filesIn(await exported(destination))).toEqual(filesIn(folder));
  const ignore =
    /^(certificates|packages|buildInformation|targets\/warehouse-kiosk|subscriptions.*IsDisabled|feeds.*LocationOptions)$/;
  expect(differences(destination.view(), source.view(), { ignore })).toEqual([]);
});

const AWKWARD_NAMES = [
  ...[
    '../../outside',
    '..',
    '.hidden',
    '/absolute',
    'C:\\Temp',
    'a/b',
    'a\\b',
    'a:b',
    'a*b?',
    'a b',
    'a-b',
    'a_b',
    'a  b',
  ],
  ...['CON', 'nul.txt', 'com1', 'LPT9', 'Web.', 'Web', 'project', 'channels', 'web.yaml', '"quoted" <b>|'],
  ...['Caf\u00e9', 'Cafe', '日本', '中国', '🚀', '🎉', 'No', 'null', '2024', '1.10', '*star', '#{Name}', '__proto__'],
  ...[`${'long '.repeat(39)}one`, `${'long '.repeat(39)}two`],
];

test('any name gives a safe, distinct path, and comes back as it was', async () => {
  const { source, destination, sync } = await scenario();
  for (const [at, name] of AWKWARD_NAMES.entries()) {
    // An environment's name has at most 50 characters.
    const environment = source.environment(name.slice(-48)).Name;
    source.project(name, {
      Slug: `project-${at}`,
      runbooks: [name],
      channels: [name],
      steps: [{ name, environments: [environment], channels: [name] }],
    });
  }
  const parent = temporaryFolder();
  const folder = join(parent, 'space');

  await exportTo(folder, source);

  const paths = Object.keys(filesIn(folder));
  expect(readdirSync(parent)).toEqual(['space']);
  expect(paths.filter((path) => path.startsWith('environments/'))).toHaveLength(AWKWARD_NAMES.length);
  expect(paths.filter((path) => path.endsWith('/project.yaml') && path.split('/').length === 3)).toHaveLength(
    AWKWARD_NAMES.length,
  );
  const isUnsafe = (part: string) => /[^a-z0-9._-]|^\.|\.$|^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/.test(part);
  // Windows allows 260 characters in all, and the checkout needs some of them.
  expect(paths.filter((path) => path.length > 160 || path.split('/').some(isUnsafe))).toEqual([]);

  await sync(from(folder));
  expect(differences(destination.view(), source.view())).toEqual([]);
});

test('awkward text comes back byte for byte', async () => {
  const { source, destination, sync } = await scenario();
  const texts = [
    ...[
      'windows\r\nlines\r\n',
      'mixed\r\nline\nends\r',
      '  indented first\nsecond',
      'trailing  \nspaces \n',
      'blank\n\n\n',
    ],
    ...[
      '\n\nleading',
      ' \n',
      '\ttab',
      '---\n...\n# no comment',
      '<<<<<<< ours\nx',
      '\uFEFFmark',
      'bell\u0007\u0085\u2028',
      '\uFFFD',
    ],
    ...[
      'null',
      '~',
      'yes',
      '0x1F',
      '1e3',
      '007',
      '2024-01-01',
      '#{Other}',
      'a #{Other}',
      '{"$ref":"accounts","name":"x"}',
      '$secret',
    ],
  ];
  source.project('Web', {
    steps: texts.map((script, at) => ({ name: `Step ${at}`, script })),
    variables: texts.map((value, at) => ({ name: `Value ${at}`, value })),
  });

  await sync(from(await exported(source)));

  expect(destination.view().projects).toEqual(source.view().projects);
});
