import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { compilePatterns } from '../../src/model/patterns.js';
import { SCOPE_MODES } from '../../src/model/vocabulary.js';
import { loadSettings } from '../../src/settings/index.js';
import { bindParameters } from '../../src/spacecloner/binding.js';
import { parametersOf, SCRIPTS } from '../../src/spacecloner/parameters.js';
import { applyParameters, runsOf } from '../../src/spacecloner/translate.js';

const env = {
  SPACESYNC_SOURCE_URL: 'https://a.example',
  SPACESYNC_SOURCE_SPACE: 'Default',
  SPACESYNC_SOURCE_API_KEY: 'key',
  SPACESYNC_DESTINATION_SPACE: 'Staging',
};

function runs(script, words, masked = []) {
  const draft = applyParameters(script, bindParameters(script, words, { mask: (secret) => masked.push(secret) }));
  return runsOf(script, draft).map((inputs) => loadSettings(inputs, { env, mask() {} }).settings);
}

const cloneSpace = (...words) => runs('CloneSpace', ['-EnvironmentsToClone', 'all', ...words])[0];

const REFERENCE = '../shared/reference/spacecloner.md';
const SHORT_NAMES = Object.fromEntries(['CS', 'CSP', 'PS', 'LVS', 'CTI'].map((short, at) => [short, SCRIPTS[at]]));

test.skipIf(!existsSync(REFERENCE))("each script takes exactly SpaceCloner's parameters", () => {
  const [section] = /^## 1\..*?(?=^## 2\.)/ms.exec(readFileSync(REFERENCE, 'utf8'));
  const expected = [...section.matchAll(/^\| (`.*?) \| (.*?) \|/gm)].flatMap(({ 1: names, 2: where, index }) => {
    const shorts = { all: 'CS CSP PS LVS CTI', 'all but PS': 'CS CSP LVS CTI' }[where] ?? where;
    const scripts = index > section.indexOf('### 1.5') ? ['CTI'] : shorts.split(' ');
    return names.match(/\w+/g).flatMap((name) => scripts.map((short) => `${SHORT_NAMES[short]} -${name}`));
  });
  const actual = SCRIPTS.flatMap((script) => [...parametersOf(script).keys()].map((name) => `${script} -${name}`));
  expect(actual.sort()).toEqual(expected.sort());
});

describe('the defaults', () => {
  test('select only what is named, with all runbooks and channels, and update what SpaceCloner always did', () => {
    const { mode, include, only, exclude, overwrite, dryRun } = cloneSpace(
      '-ProjectsToClone',
      '',
      '-TenantsToClone',
      '$null',
    );
    expect({ mode, include, only, dryRun }).toEqual({
      mode: 'clone-space',
      include: { environments: ['all'] },
      only: {},
      dryRun: false,
    });
    expect(overwrite).toEqual(new Set(['steps', 'script-modules', 'machine-policies']));
    expect(Object.keys(exclude).sort()).toEqual([
      'channel-rules',
      'release-settings',
      'team-roles',
      'tenant-variables',
      'triggers',
    ]);
  });

  test.each([[[]], [['-RunbooksToClone', 'all']], [['-ProjectsToClone', ' , ']]])(
    '%j is an error, never the whole space',
    (words) => {
      expect(() => runs('CloneSpace', words)).toThrow(/Nothing is selected/);
    },
  );
});

describe('parameters as PowerShell users type them', () => {
  test.each([
    '-WhatIf $true',
    '-whatif:$TRUE',
    '-WhatIf: True',
    '–WhatIf true',
    '-WhatIf',
    '-WhatIf:',
    "` -WhatIf 'true'",
  ])('%s is a dry run', (line) => {
    expect(cloneSpace(...line.split(' '), '-TenantsToClone', 'A').dryRun).toBe(true);
  });

  test.each([
    ['-WhatIf $false', { dryRun: false }],
    ['-SourceOctopusUrl:https://b.example/', { source: { url: 'https://b.example' } }],
    ['-ProjectsToClone A, B', { include: { projects: ['A,B'] } }],
    ['-PackagesToClone Web,all', { include: { packages: ['all'] } }],
    ['-RunbooksToClone Back*', { only: { runbooks: ['Back*'] } }],
    ['-IgnoreVersionCheckResult $true', { ignoreVersionCheck: true }],
    ['-OverwriteExistingVariables addnewwithdefaultvalue', { overwriteExistingVariables: 'AddNewWithDefaultValue' }],
    ['-OverwriteExistingLifecyclesPhases NeverCloneLifecyclePhases', { lifecyclePhases: 'none' }],
    ['-ProcessCloningOption sourceonly', { processCloningOption: 'SourceOnly' }],
    ['-CloneProjectDeploymentProcess false', { exclude: { 'deployment-process': ['all'] } }],
    ['-CloneProjectRunbooks false -RunbooksToClone all', { exclude: { runbooks: ['all'] } }],
    ['-CloneProjectLogos false -CloneTenantLogos false', { exclude: { logos: ['projects/*', 'tenants/*'] } }],
    ['-ProcessTenantTagsScopingMatch IgnoreMismatch', { scopeMatching: { 'process-tenant-tag': 'IgnoreMismatch' } }],
  ])('%s', (line, expected) => {
    expect(cloneSpace(...line.split(' '))).toMatchObject(expected);
  });

  test.each([
    ['-OverwriteExistingCustomStepTemplates', 'step-templates'],
    ['-OverwriteExistingLifecyclesPhases', 'lifecycles'],
    ['-CloneProjectChannelRules', 'channel-rules'],
    ['-CloneProjectVersioningReleaseCreationSettings', 'release-settings'],
  ])('%s updates %s', (name, kind) => {
    const { overwrite, exclude } = cloneSpace(name, '$true');
    expect([overwrite.has(kind), exclude[kind]]).toEqual([true, undefined]);
  });

  test.each([...parametersOf('CloneSpace').keys()].filter((name) => name.endsWith('ScopingMatch')))(
    '-%s sets the scope of its name, and no other',
    (name) => {
      const { scopeMatching } = cloneSpace(`-${name}`, SCOPE_MODES[0]);
      const changed = Object.keys(scopeMatching).filter((scope) => scopeMatching[scope] === SCOPE_MODES[0]);
      expect(changed.map((scope) => `${scope.replaceAll('-', '')}scopingmatch`)).toEqual([name.toLowerCase()]);
    },
  );

  test.each([
    [['-ProjectToClone', 'A'], /no parameter -ProjectToClone. Did you mean "-ProjectsToClone"/],
    [['-ClonePackages', 'true'], /belongs to CloneSpaceProject/],
    [['-environmentstoclone', 'A'], /given twice/],
    [['-OverwriteExistingVariables', '-WhatIf'], /has no value.*write true or false/],
    [['-WhatIf', ''], /is blank/],
    [['-CloneTenantLogos', 'maybe'], /^-CloneTenantLogos: "maybe" is not true or false/],
    [['-SourceSpaceName', 'My', 'Space'], /a word after the value of -SourceSpaceName/],
    [['-ProjectsToClone', '[a-z][a-z][a-z]'], /more than 1000 patterns/],
  ])('%j is refused', (words, problem) => {
    expect(() => cloneSpace(...words)).toThrow(problem);
  });
});

describe('filters', () => {
  const NAMES = ['Api', 'App E', 'App [EU]', 'Billing', 'Shop', 'A, B', '*.example.com', 'www.example.com'];
  const selected = (patterns) => NAMES.filter(compilePatterns(patterns, NAMES).matches);

  test.each([
    [' ALL ', NAMES],
    ['all,Shop', ['Shop']],
    ['[b-s]*', ['Billing', 'Shop']],
    ['ap?, s[gh]op', ['Api', 'Shop']],
    ['App [EU]', ['App E', 'App [EU]']],
    ['App `[EU`]', ['App [EU]']],
    ['`*.example.com', ['*.example.com']],
    ['A, B', ['A, B']],
    ['[a]ll', []],
  ])('%s selects %j', (filter, expected) => {
    expect(selected(cloneSpace('-ProjectsToClone', filter).include.projects)).toEqual(expected);
  });

  test('certificates are named exactly, and their passwords are masked and dropped', () => {
    const masked = [];
    const [{ include }] = runs(
      'CloneSpace',
      ['-CertificatesToClone', '*.example.com::s3::cret, Shop, B*::other'],
      masked,
    );
    expect(selected(include.certificates)).toEqual(['Shop', '*.example.com']);
    expect(masked).toEqual(['s3::cret', 'other']);
  });
});

describe('the scripts', () => {
  test('CloneSpaceProject narrows what the projects need, and adds certificates', () => {
    const line =
      '-ProjectsToClone [W]eb -TenantsToInclude A -TargetsToExclude B -CertificatesToClone C::pw -ClonePackages true';
    expect(runs('CloneSpaceProject', line.split(' '))).toMatchObject([
      {
        mode: 'clone-projects',
        projects: ['[W]eb', 'web'],
        only: { tenants: ['A'] },
        exclude: { targets: ['B'] },
        include: { certificates: ['C'] },
        referencedPackages: true,
      },
    ]);
  });

  test('CloneSpace with a parent syncs in place of cloning projects, after cloning the rest', () => {
    const sync = '-ParentProjectName P -ChildProjectsToSync C* -ProjectsToClone all'.split(' ');
    const kindsOf = (words) => runs('CloneSpace', words).map(({ mode, include }) => [mode, ...Object.keys(include)]);
    expect(kindsOf(sync)).toEqual([['sync-projects']]);
    expect(kindsOf([...sync, '-ExternalFeedsToClone', 'all'])).toEqual([['clone-space', 'feeds'], ['sync-projects']]);
    expect(() => cloneSpace('-ParentProjectName', 'P')).toThrow(/child-projects is not set/);
  });

  test.each([
    [['Mail'], { mode: 'copy-variable-set', variableSet: 'Mail' }],
    [['A, B', '-DestinationVariableSetName', 'C'], { mode: 'copy-variable-set', variableSet: 'A, B', newName: 'C' }],
    [['Mail*'], { mode: 'clone-space', include: { 'variable-sets': ['Mail*'] } }],
  ])('CloneLibraryVariableSet takes %j', (words, expected) => {
    expect(runs('CloneLibraryVariableSet', ['-SourceVariableSetName', ...words])).toMatchObject([expected]);
  });
});
