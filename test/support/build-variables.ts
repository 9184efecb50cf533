import { valuesAt } from '../simulator/document.js';
import type { Doc } from '../simulator/index.js';
import { keepSnapshot } from './build-steps.js';
import { allow, defined, type KindName, ownFields, type SpaceHandle, type Spec } from './space-handle.js';

const SCOPES = ['environments', 'targets', 'roles', 'tags', 'channels', 'steps', 'processes'];
const VALUES = ['value', 'account', 'certificate', 'pool'];

/** `{ Name: value }`, or a list of `{ name, value, …scopes }`. */
const listOf = (specs: Spec): Spec[] =>
  Array.isArray(specs) ? specs : Object.entries(specs).map(([name, value]) => ({ name, value }));

/** Adds variables, or replaces those of the same name and scope. In a Git project each goes to its own half. */
export function setVariables(handle: SpaceHandle, kind: KindName, owner: string, specs: Spec, branch?: string) {
  const variables = listOf(specs).map((spec) => buildVariable(handle, owner, spec, branch));
  const setId = `variableset-${handle.id(kind, owner)}`;
  const plainRoute = kind === 'projects' ? handle.projectRoute(owner, 'variables', branch) : `variables/${setId}`;
  const routeOf = (variable: Doc) => (variable.IsSensitive ? `variables/${setId}` : plainRoute);
  const keyOf = ({ Name, Scope }: Doc) => JSON.stringify([Name, Object.entries(Scope).sort()]);
  keepSnapshot(handle, 'variables', setId);
  for (const route of new Set(variables.map(routeOf))) {
    handle.editAt(route, (set) => {
      const positions = new Map<string, number>(set.Variables.map((variable, at) => [keyOf(variable), at]));
      for (const variable of variables.filter((each) => routeOf(each) === route)) {
        const at = positions.get(keyOf(variable)) ?? set.Variables.length;
        set.Variables[at] = { Id: set.Variables[at]?.Id, ...variable };
      }
    });
  }
}

function buildVariable(handle: SpaceHandle, owner: string, spec: Spec, branch?: string): Doc {
  allow(spec, 'name', ...VALUES, ...SCOPES);
  const { Type, Value } = typedValue(handle, spec);
  const Scope = defined({
    Environment: handle.ids('environments', spec.environments),
    Machine: handle.ids('targets', spec.targets),
    Role: spec.roles,
    TenantTag: spec.tags,
    Channel: handle.ids('channels', spec.channels, owner),
    Action: spec.steps?.map((step) => actionId(handle, owner, step, branch)),
    ProcessOwner: spec.processes?.map((name) =>
      name === owner ? handle.id('projects', owner) : handle.id('runbooks', name, owner, branch),
    ),
  });
  return {
    Name: spec.name,
    Type,
    Value: Value?.NewValue ?? Value,
    IsSensitive: Type === 'Sensitive',
    Scope,
    ...ownFields(spec),
  };
}

const ACCOUNT_VARIABLE_TYPES = {
  AzureServicePrincipal: 'AzureAccount',
  AzureOidc: 'AzureAccount',
  AmazonWebServicesOidcAccount: 'AmazonWebServicesAccount',
  UsernamePassword: 'UsernamePasswordAccount',
  Token: 'UsernamePasswordAccount',
  SshKeyPair: 'UsernamePasswordAccount',
};

function typedValue(handle: SpaceHandle, { value, account, certificate, pool }: Spec): Doc {
  if (certificate) return { Type: 'Certificate', Value: handle.id('certificates', certificate) };
  if (pool) return { Type: 'WorkerPool', Value: handle.id('worker-pools', pool) };
  if (!account) return { Type: value?.HasValue ? 'Sensitive' : 'String', Value: value };
  const { Id, AccountType } = handle.get('accounts', account);
  return { Type: ACCOUNT_VARIABLE_TYPES[AccountType] ?? AccountType, Value: Id };
}

/** A deployment step's name, or `[runbook, step]`. */
function actionId(handle: SpaceHandle, project: string, step: string | string[], branch?: string): string {
  const [runbook, name] = typeof step === 'string' ? [undefined, step] : step;
  const process = handle.call('GET', handle.processRoute(project, { runbook, branch }));
  const action = valuesAt(process, 'Steps.Actions').find(({ Name }) => Name === name);
  if (!action) throw new Error(`${project} has no step "${name}".`);
  return action.Id;
}

/** Variable templates or parameters: names, or `{ name, type, default }`. Those that stay keep their IDs. */
export function buildTemplates(specs: (Spec | string)[] | undefined, before: Doc[] = []): Doc[] | undefined {
  return specs?.map((each) => {
    const spec = typeof each === 'string' ? { name: each } : each;
    allow(spec, 'name', 'type', 'default');
    const type = spec.type ?? (spec.default?.HasValue ? 'Sensitive' : 'SingleLineText');
    return {
      Id: before.find(({ Name }) => Name === spec.name)?.Id,
      Name: spec.name,
      DefaultValue: spec.default,
      DisplaySettings: { 'Octopus.ControlType': type },
      ...ownFields(spec),
    };
  });
}

/** Sets `{ project | set, name, environments, value }` through whichever API the server has. */
export function setTenantValue(handle: SpaceHandle, tenant: Doc, spec: Spec) {
  allow(spec, 'project', 'set', 'name', 'environments', ...VALUES);
  const owner = spec.project ? handle.get('projects', spec.project) : handle.get('variable-sets', spec.set);
  const TemplateId = owner.Templates.find(({ Name }) => Name === spec.name)?.Id;
  if (!TemplateId) throw new Error(`${owner.Name} has no template "${spec.name}".`);
  const EnvironmentIds = handle.ids('environments', spec.environments) ?? tenant.ProjectEnvironments[owner.Id] ?? [];
  const { Value } = typedValue(handle, spec);
  if (handle.server.options.tenantVariables === 'scoped') {
    const ownerField = spec.project ? 'ProjectId' : 'LibraryVariableSetId';
    handle.editAt(`tenants/${tenant.Id}/${spec.project ? 'project' : 'common'}variables`, (doc) => {
      const isSame = (old: Doc) =>
        old.TemplateId === TemplateId && `${old.Scope.EnvironmentIds}` === `${EnvironmentIds}`;
      const entry = { [ownerField]: owner.Id, TemplateId, Value, Scope: { EnvironmentIds } };
      doc.Variables = [...doc.Variables.filter((old) => !isSame(old)), entry];
    });
    return;
  }
  if (spec.set && spec.environments) throw new Error("A scoped common value needs tenantVariables: 'scoped'.");
  handle.editAt(`tenants/${tenant.Id}/variables`, (doc) => {
    if (spec.set) doc.LibraryVariables[owner.Id].Variables[TemplateId] = Value;
    for (const id of EnvironmentIds) doc.ProjectVariables[owner.Id].Variables[id][TemplateId] = Value;
  });
}
