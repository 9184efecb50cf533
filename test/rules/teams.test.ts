import { expect, test } from 'vitest';
import { scenario } from '../support/index.js';
import { because, followUpsOn, itemOf, listed } from './report.js';

const rolesOf = (space, team: string): string[] =>
  space
    .view()
    .teams[team].roles.map((role) =>
      [role.UserRoleId, role.ProjectIds, role.ProjectGroupIds, role.EnvironmentIds, role.TenantIds].flat().join(', '),
    )
    .sort();

test('a restricted role is narrowed or skipped but never widened, whatever scope-matching says', async () => {
  const { source, destination, sync } = await scenario();
  for (const kind of ['project', 'projectGroup', 'environment', 'tenant']) {
    source[kind]('Absent');
    for (const space of [source, destination]) space[kind]('Present');
  }
  const dimensions = ['projects', 'groups', 'environments', 'tenants'];
  const role = 'Project deployer';
  for (const dimension of dimensions) {
    source.team(`No ${dimension}`, { roles: [{ role, [dimension]: ['Absent'] }] });
    source.team(`Some ${dimension}`, { roles: [{ role, [dimension]: ['Absent', 'Present'] }] });
  }

  const run = await sync({ include: { teams: 'all' }, 'scope-matching': 'IgnoreMismatch' });

  for (const dimension of dimensions) {
    expect(rolesOf(destination, `No ${dimension}`)).toEqual([]);
    expect(rolesOf(destination, `Some ${dimension}`)).toEqual([`${role}, Present`]);
  }
  expect(listed(run, 'skipped')).toEqual(dimensions.map((each) => `team-roles No ${each}/${role}`).sort());
});

test('members match by user name and custom roles by name; external groups stay behind', async () => {
  const { source, destination, sync } = await scenario({ destination: { idOffset: 0 } });
  source.team('Operators', {
    members: ['operator', 'leaver'],
    roles: ['Night shift', 'Only here'],
    ExternalSecurityGroups: [{ Id: 'group-1', DisplayName: 'Directory group' }],
  });
  for (const name of ['stranger', 'OPERATOR']) destination.user(name);
  for (const name of ['Decoy', 'Night shift']) destination.userRole(name);

  const run = await sync();

  expect(destination.view().teams.Operators).toMatchObject({ MemberUserIds: ['OPERATOR'], ExternalSecurityGroups: [] });
  expect(rolesOf(destination, 'Operators')).toEqual(['Night shift']);
  expect(itemOf(run, 'team-roles', 'Only here')).toMatchObject(because('skipped', 'Only here'));
  expect(followUpsOn(run, 'Operators')).toContain('leaver');
});

test('a team gets roles only if it has none', async () => {
  const { source, destination, sync } = await scenario();
  for (const name of ['Bare', 'Equipped']) source.team(name, { roles: ['Project deployer'] });
  destination.team('Bare');
  destination.team('Equipped', { roles: ['Project viewer'] });

  const run = await sync();

  expect(rolesOf(destination, 'Bare')).toEqual(['Project deployer']);
  expect(rolesOf(destination, 'Equipped')).toEqual(['Project viewer']);
  expect(listed(run, 'skipped')).toContain('team-roles Equipped/Project deployer');
});

test("a mirror keeps the destination's external groups and its space managers", async () => {
  const { source, destination, sync } = await scenario();
  const ExternalSecurityGroups = [{ Id: 'group-1', DisplayName: 'Directory group' }];
  source.team('Operators', { Description: 'new' });
  destination.team('Operators', { ExternalSecurityGroups });
  destination.team('Space Managers', { members: ['local-manager'] });

  await sync({ mode: 'mirror-space' });

  expect(destination.get('teams', 'Operators')).toMatchObject({ Description: 'new', ExternalSecurityGroups });
  expect(destination.view().teams['Space Managers'].MemberUserIds).toContain('local-manager');
});
