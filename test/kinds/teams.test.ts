import { describe, expect, test } from 'vitest';
import { itemOf } from './report.js';
import { sharedRun } from './shared-run.js';

const groups = (Id: string) => [{ Id, DisplayName: Id, DisplayIdAndName: false }];
const mentionsOf = ({ report }, name: string) =>
  JSON.stringify([...report.items, ...report.followUps].filter((entry) => [entry.name, entry.owner].includes(name)));

function arrange(source, destination) {
  source.environments('Test', 'Production', 'Absent');
  source.projectGroup('Shop');
  source.project('Web');
  source.tenant('Acme');
  source.team('New', {
    members: ['both', 'source-only'],
    ExternalSecurityGroups: groups('source-group'),
    roles: [
      { role: 'Project deployer', projects: ['Web'], groups: ['Shop'], environments: ['Test'], tenants: ['Acme'] },
      { role: 'Project deployer', environments: ['Production', 'Absent'] },
      { role: 'Project lead', environments: ['Absent'] },
      'Auditor',
      'Source role',
    ],
  });
  source.team('With roles', { members: ['both'], roles: ['Project lead'], Description: 'theirs' });
  source.team('Without roles', { roles: ['Project viewer'] });
  source.team('Space Managers', { members: ['both'] });
  // The same IDs now mean other users and roles.
  destination.user('destination-only');
  destination.user('Both');
  destination.userRole('Destination role');
  destination.userRole('Auditor');
  destination.team('With roles', {
    members: ['destination-only'],
    ExternalSecurityGroups: groups('destination-group'),
    roles: ['Project viewer'],
  });
  destination.team('Without roles');
}

const inputs = { exclude: { environments: 'Absent' }, 'scope-matching': 'IgnoreMismatch' };
const options = { destination: { idOffset: 0 } };
const roleNames = (team) => team.roles.map(({ UserRoleId }) => UserRoleId).sort();

describe('a clone', () => {
  const run = sharedRun(arrange, inputs, options);

  test('gives a team the members who exist by user name, and names the others', () => {
    expect(run.after.teams.New.MemberUserIds).toEqual(['Both']);
    expect(mentionsOf(run, 'New')).toContain('source-only');
  });

  test('leaves external groups behind, and says so', () => {
    expect(run.after.teams.New.ExternalSecurityGroups).toEqual([]);
    expect(mentionsOf(run, 'New')).toMatch(/external/i);
  });

  test('translates all four scopes of a role, and narrows but never widens them', () => {
    const none = { ProjectIds: [], ProjectGroupIds: [], EnvironmentIds: [], TenantIds: [] };
    const all = { ProjectIds: ['Web'], ProjectGroupIds: ['Shop'], EnvironmentIds: ['Test'], TenantIds: ['Acme'] };
    expect(run.after.teams.New.roles).toHaveLength(3);
    expect(run.after.teams.New.roles).toEqual(
      expect.arrayContaining([
        { UserRoleId: 'Project deployer', ...all },
        { UserRoleId: 'Project deployer', ...none, EnvironmentIds: ['Production'] },
        { UserRoleId: 'Auditor', ...none },
      ]),
    );
  });

  test('skips a role whose user role is missing', () => {
    expect(itemOf(run, 'team-roles', 'Source role')).toMatchObject({ outcome: 'skipped' });
  });

  test('gives a team roles only if it has none', () => {
    expect(run.after.teams['With roles']).toEqual(run.before.teams['With roles']);
    expect(roleNames(run.after.teams['Without roles'])).toEqual(['Project viewer']);
  });

  test('makes nobody a space manager, and creates no user or user role', () => {
    expect(run.after.teams['Space Managers']).toEqual(run.before.teams['Space Managers']);
    expect(run.writes.filter(({ path }) => /\/(users|userroles)\b/.test(path))).toEqual([]);
  });
});

describe('a mirror', () => {
  const run = sharedRun(arrange, { ...inputs, mode: 'mirror-space' }, options);

  test("updates a team, and keeps the destination's external groups", () => {
    expect(run.after.teams['With roles']).toMatchObject({
      Description: 'theirs',
      MemberUserIds: expect.arrayContaining(['Both']),
      ExternalSecurityGroups: run.before.teams['With roles'].ExternalSecurityGroups,
    });
  });

  test('takes no role away without prune', () => {
    expect(roleNames(run.after.teams['With roles'])).toContain('Project viewer');
  });

  test("keeps the destination's space managers, among them the account that it runs as", () => {
    const { MemberUserIds } = run.before.teams['Space Managers'];
    expect(run.after.teams['Space Managers'].MemberUserIds).toEqual(expect.arrayContaining(MemberUserIds));
  });
});
