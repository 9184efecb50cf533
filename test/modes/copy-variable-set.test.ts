import { expect, test } from 'vitest';
import { type SpaceBuilder, scenario, secret, variableLines } from '../support/index.js';
import { complaints, listed, ONE_SPACE } from './results.js';

const COPY = { mode: 'copy-variable-set', 'variable-set': 'Shared' };

function buildSets(space: SpaceBuilder) {
  space.environments('Test', 'Production');
  space.variableSet('Unrelated');
  space.variableSet('Shared', {
    Description: 'For every project',
    templates: ['Currency'],
    variables: [
      { name: 'Key', value: secret('the-real-key') },
      { name: 'Level', value: 'Warning', environments: ['Production'] },
      { name: 'Level', value: 'Debug', environments: ['Test'] },
    ],
  });
}

test('a set is copied under a new name within its space, with IDs of its own', async () => {
  const { source, sync } = await scenario({ sameServer: true });
  buildSets(source);
  const before = source.view().variableSets.Shared;

  const { report } = await sync({ ...COPY, ...ONE_SPACE, 'new-name': 'Copy' });

  const { Shared, Copy } = source.view().variableSets;
  expect(Shared).toEqual(before);
  expect(Copy).toMatchObject({ Description: 'For every project', Templates: before.Templates });
  expect(variableLines(Copy)).toEqual(['Key=secret(Dummy Value)', 'Level=Warning [Production]', 'Level=Debug [Test]']);
  const [original, copy] = ['Shared', 'Copy'].map((name) => source.get('variable-sets', name).Templates[0].Id);
  expect(copy).not.toBe(original);
  expect(report.followUps.map(({ address }) => address)).toEqual(['variable-sets/Copy/variables/Key']);
});

test('a set goes to another server alone, under its own name, without the scopes that are missing there', async () => {
  const { source, destination, sync } = await scenario();
  buildSets(source);
  destination.environments('Production');

  const result = await sync({ ...COPY, 'variable-set': 'shared ' });

  const { variableSets, environmentOrder } = destination.view();
  expect(Object.keys(variableSets)).toEqual(['Shared']);
  expect(variableLines(variableSets.Shared)).toEqual(['Key=secret(Dummy Value)', 'Level=Warning [Production]']);
  expect(environmentOrder).toEqual(['Production']);
  expect(listed(result, 'skipped')).toEqual(['Shared/variables/Level']);
});

test('an existing copy gains what it lacks, keeps its secrets, and changes its values only when told to', async () => {
  const { source, sync } = await scenario({ sameServer: true });
  buildSets(source);
  source.variableSet('Copy', {
    variables: [
      { name: 'Key', value: secret('own-key') },
      { name: 'Level', value: 'Error', environments: ['Production'] },
      { name: 'Own', value: 'x' },
    ],
  });
  const inputs = { ...COPY, ...ONE_SPACE, 'new-name': 'Copy' };
  const lines = (level: string) => [
    'Key=secret(own-key)',
    `Level=${level} [Production]`,
    'Level=Debug [Test]',
    'Own=x',
  ];

  await sync(inputs);
  expect(variableLines(source.view().variableSets.Copy)).toEqual(lines('Error'));

  await sync({ ...inputs, 'overwrite-existing-variables': true });
  expect(variableLines(source.view().variableSets.Copy)).toEqual(lines('Warning'));
});

test.each([
  ['a set onto itself', {}, /new-name/],
  ['a set onto its own name in other letters', { 'new-name': 'SHARED' }, /new-name/],
  ['a misspelt set', { 'variable-set': 'Sharde', 'new-name': 'Copy' }, /Sharde.*Shared/s],
])('copying %s is an error, and nothing is written', async (_, inputs, message) => {
  const { source, run } = await scenario({ sameServer: true });
  buildSets(source);

  const result = await run({ ...COPY, ...ONE_SPACE, ...inputs });

  expect(result.exitCode).not.toBe(0);
  expect(complaints(result)).toMatch(message);
  expect(result.writes).toEqual([]);
});
