import { expect, test } from 'vitest';
import { runAction, temporaryFolder } from '../support/index.js';
import {
  addPackage,
  addProject,
  addShop,
  addSteps,
  addVariables,
  processOf,
  scriptStep,
  secret,
  sensitiveVariable,
  variable,
  variablesOf,
} from './content.js';
import { outline } from './outline.js';
import { Server } from './space.js';

async function twoSpaces() {
  const server = await Server.forTest();
  const [source, destination] = [await server.newSpace(), await server.newSpace()];
  const sides = { ...source.as('source'), ...destination.as('destination') };
  return { server, source, destination, sides, shop: await addShop(source) };
}

test('a clone equals its source, after a dry run that changed nothing', async () => {
  const { server, source, destination, sides } = await twoSpaces();
  const { Hash } = await addPackage(source, 'Site.1.0.0.zip');
  const [original, empty] = [await outline(source), await outline(destination)];

  const dry = await runAction({ ...sides, 'dry-run': true });
  expect(await outline(destination)).toEqual(empty);
  const real = await server.sync(sides);

  expect(real.report.counts).toEqual(dry.report.counts);
  const copy = await outline(destination);
  expect(copy).toEqual(original);
  expect(copy.projects.Web.variables.Retries.Scope).toEqual({ Action: ['Deploy'], Channel: ['Beta'] });
  expect(copy.tenants.Acme.values).toEqual([{ Production: { Host: 'acme.example.com' } }]);
  expect(await destination.list('packages')).toMatchObject([{ PackageId: 'Site', Version: '1.0.0', Hash }]);
  expect(real.report.followUps.map(({ address }) => address)).toContain('projects/Web/variables/Key');
  expect(await outline(source)).toEqual(original);
});

test('a mirror follows renames, edits and removals, and keeps IDs and secrets', async () => {
  const { server, source, destination, sides, shop } = await twoSpaces();
  await server.sync(sides);
  const copy = await destination.named('projects', 'Web');
  const identities = async () => ({
    step: (await destination.get(processOf(copy))).Steps[0].Actions[0].Id,
    secret: (await destination.get(variablesOf(copy))).Variables.find(({ Name }) => Name === 'Key').Id,
    hasPassword: (await destination.named('accounts', 'Login')).Password.HasValue,
  });
  const login = await destination.named('accounts', 'Login');
  await destination.put(`accounts/${login.Id}`, { ...login, Username: 'drifted', Password: secret('real password') });
  await destination.create('environments', { Name: 'Stray' });
  await addVariables(destination, copy, variable('Stray', 'x'));
  await source.edit(`environments/${shop.test.Id}`, (environment) => Object.assign(environment, { Name: 'Staging' }));
  await source.put('environments/sortorder', [shop.production.Id, shop.test.Id]);
  await source.edit(processOf(shop.web), ({ Steps }) => {
    Steps[0].Actions[0].Properties['Octopus.Action.Script.ScriptBody'] = 'echo changed';
    Steps[1] = scriptStep('Verify');
  });
  const before = await identities();

  await server.sync({ ...sides, mode: 'mirror-space', prune: true });

  const mirrored = await outline(destination);
  expect(mirrored).toEqual(await outline(source));
  expect(mirrored.environments).toEqual(['Production', 'Staging']);
  expect(await identities()).toEqual({ ...before, hasPassword: true });
});

test('a template project reaches its children, which keep their own steps and secrets', async () => {
  const server = await Server.forTest();
  const space = await server.newSpace();
  await addShop(space);
  const child = await addProject(space, 'Child');
  await addSteps(space, child, scriptStep('Own step', { Properties: { Token: secret('step secret') } }));
  const { Variables } = await addVariables(space, child, sensitiveVariable('Key', 'child secret'));

  await server.sync({
    ...space.as('source'),
    mode: 'sync-projects',
    overwrite: 'steps, channel-rules',
    'parent-project': 'Web',
    'child-projects': 'Child',
  });

  const { Web, Child } = (await outline(space)).projects;
  expect(Child.steps).toEqual([...Web.steps, expect.objectContaining({ Name: 'Own step' })]);
  for (const part of ['variables', 'channels', 'runbooks', 'sets', 'templates'])
    expect(Child[part], part).toEqual(Web[part]);
  expect((await space.get(processOf(child))).Steps[2].Actions[0].Properties.Token.HasValue).toBe(true);
  expect((await space.get(variablesOf(child))).Variables.map(({ Id }) => Id)).toContain(Variables[0].Id);
});

test('an exported folder rebuilds the space', async () => {
  const { server, source, destination } = await twoSpaces();
  const folder = temporaryFolder();

  const exported = await runAction({ ...source.as('source'), mode: 'export', 'export-path': folder });
  expect(exported.exitCode, exported.printed).toBe(0);
  await server.sync({ ...destination.as('destination'), 'source-path': folder });

  expect(await outline(destination)).toEqual(await outline(source));
});
