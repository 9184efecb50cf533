import { elementKey } from '../model/compare.js';
import { asList, asText, type JsonObject } from '../model/json.js';
import type { Resource } from '../model/resource.js';
import { type KindDefinition, permissionsNamed, viewAndEdit } from './definition.js';
import { locals, ONCE, refersTo, type Shape } from './form/shape.js';

/** Built-in teams and user roles have the same word for an ID on every server; the space's managers add the space. */
function builtInRole({ Id }: JsonObject): string | undefined {
  return /^(?:teams|userroles)-([a-z]+)(?:-Spaces-\d+)?$/.exec(asText(Id))?.[1];
}

export const isSystemTeam = ({ body }: Resource): boolean => body.IsSystemTeam === true;

export const teams: KindDefinition = {
  noun: 'team',
  route: 'teams',
  page: (id) => `configuration/teams/${id}`,
  permissions: permissionsNamed('Team'),
  role: builtInRole,
  isBuiltIn: (team) => team.role !== undefined || isSystemTeam(team),
  isFixed: isSystemTeam,
  uncopyable: (team) =>
    isSystemTeam(team)
      ? 'System teams belong to the server and are never copied. Create it on the destination server if it is needed there.'
      : undefined,
  omissions: (team) =>
    asList(team.ExternalSecurityGroups).length > 0
      ? [
          {
            what: 'external groups',
            why: 'They belong to the identity provider. Add them to the team in the destination.',
          },
        ]
      : [],
  shape: {
    fields: {
      Slug: ONCE,
      MemberUserIds: refersTo('users', 'optional'),
      ...locals('ExternalSecurityGroups', 'CanBeDeleted', 'CanBeRenamed', 'CanChangeMembers', 'CanChangeRoles'),
    },
    defaults: { MemberUserIds: [], ExternalSecurityGroups: [] },
    read: (team) => (team.SpaceId ? team : { ...team, IsSystemTeam: true }),
  },
};

export const scopedRoleShape: Shape = {
  key: (role) => elementKey(role.UserRoleId),
  unordered: true,
  fields: {
    ...locals('TeamId'),
    UserRoleId: refersTo('user-roles', 'limit'),
    ProjectIds: refersTo('projects', 'limit'),
    ProjectGroupIds: refersTo('project-groups', 'limit'),
    EnvironmentIds: refersTo('environments', 'limit'),
    TenantIds: refersTo('tenants', 'limit'),
  },
  defaults: { ProjectIds: [], ProjectGroupIds: [], EnvironmentIds: [], TenantIds: [] },
};

/** All the roles that one team has in the space. */
export const teamRoles: KindDefinition = {
  noun: 'team role',
  route: 'scopeduserroles',
  paged: true,
  permissions: viewAndEdit('TeamView', 'TeamEdit'),
  shape: { fields: { Roles: scopedRoleShape }, defaults: { Roles: [] } },
};

const nameOnly = (field: string): Shape => ({ read: (document) => ({ Name: document[field] }) });

export const users: KindDefinition = {
  noun: 'user',
  route: 'users',
  serverWide: true,
  permissions: viewAndEdit('UserView', 'UserEdit'),
  shape: nameOnly('Username'),
};

export const userRoles: KindDefinition = {
  noun: 'user role',
  route: 'userroles',
  serverWide: true,
  permissions: viewAndEdit('UserRoleView', 'UserRoleEdit'),
  role: builtInRole,
  shape: nameOnly('Name'),
};
