import type { Doc } from '../simulator/index.js';
import type { Space } from './space.js';

// An archive with no entries: just its end record.
const EMPTY_ZIP = Buffer.from(`504b0506${'00'.repeat(18)}`, 'hex');

export const secret = (NewValue: string) => ({ HasValue: true, NewValue });

export const variable = (Name: string, Value: string, Scope = {}) => ({ Name, Value, Scope, Type: 'String' });

export const sensitiveVariable = (Name: string, Value: string) => ({
  ...variable(Name, Value),
  Type: 'Sensitive',
  IsSensitive: true,
});

export const template = (Name: string) => ({
  Id: crypto.randomUUID(),
  Name,
  DisplaySettings: { 'Octopus.ControlType': 'SingleLineText' },
});

export const scriptStep = (Name: string, { Properties, ...action }: Doc = {}) => ({
  Name,
  Actions: [
    {
      Name,
      ActionType: 'Octopus.Script',
      Properties: {
        'Octopus.Action.RunOnServer': 'true',
        'Octopus.Action.Script.ScriptSource': 'Inline',
        'Octopus.Action.Script.Syntax': 'Bash',
        'Octopus.Action.Script.ScriptBody': `echo ${Name}`,
        ...Properties,
      },
      ...action,
    },
  ],
});

export const processOf = (project: Doc) => `projects/${project.Id}/deploymentprocesses`;
export const variablesOf = (owner: Doc) => `variables/${owner.VariableSetId}`;

export const addSteps = (space: Space, project: Doc, ...steps: Doc[]) =>
  space.edit(processOf(project), ({ Steps }) => Steps.push(...steps));

export const addVariables = (space: Space, owner: Doc, ...variables: Doc[]) =>
  space.edit(variablesOf(owner), ({ Variables }) => Variables.push(...variables));

export async function addProject(space: Space, Name: string, fields: Doc = {}): Promise<Doc> {
  const [[group], [lifecycle]] = await Promise.all([space.list('projectgroups'), space.list('lifecycles')]);
  return space.create('projects', { Name, ProjectGroupId: group.Id, LifecycleId: lifecycle.Id, ...fields });
}

export function addPackage(space: Space, fileName: string): Promise<Doc> {
  const form = new FormData();
  form.append('file', new Blob([EMPTY_ZIP]), fileName);
  return space.post('packages/raw', form);
}

/** A tenanted project, Web, with the things around it that refer to each other. */
export async function addShop(space: Space) {
  const test = await space.create('environments', { Name: 'Test' });
  const production = await space.create('environments', { Name: 'Production' });
  const Phases = [test, production].map(({ Id, Name }) => ({ Name, OptionalDeploymentTargets: [Id] }));
  const lifecycle = await space.create('lifecycles', { Name: 'Standard', Phases });
  await space.create('tagsets', { Name: 'Region', Tags: [{ Name: 'Europe', Color: '#3156B3' }] });
  const account = await space.create('accounts', {
    Name: 'Login',
    AccountType: 'UsernamePassword',
    Username: 'deploy',
    Password: secret('account password'),
    EnvironmentIds: [production.Id],
  });
  const set = await space.create('libraryvariablesets', { Name: 'Shared', ContentType: 'Variables' });
  await addVariables(space, set, variable('Level', 'Debug', { Environment: [test.Id] }));
  const web = await addProject(space, 'Web', {
    LifecycleId: lifecycle.Id,
    IncludedLibraryVariableSetIds: [set.Id],
    TenantedDeploymentMode: 'TenantedOrUntenanted',
    Templates: [template('Host')],
  });
  await addWebContent(space, web, { production, account });
  const tenant = await space.create('tenants', {
    Name: 'Acme',
    TenantTags: ['Region/Europe'],
    ProjectEnvironments: { [web.Id]: [production.Id] },
  });
  await setTenantValue(space, tenant, web, production, 'acme.example.com');
  return { web, test, production };
}

async function addWebContent(space: Space, web: Doc, { production, account }: Doc) {
  const feed = (await space.list('feeds')).find(({ FeedType }) => FeedType === 'BuiltIn');
  const beta = await space.create('channels', { Name: 'Beta', ProjectId: web.Id });
  const site = { Name: 'site', PackageId: 'Site', FeedId: feed.Id, AcquisitionLocation: 'Server' };
  const { Steps } = await addSteps(
    space,
    web,
    scriptStep('Deploy', { Packages: [site] }),
    scriptStep('Announce', { Environments: [production.Id], Channels: [beta.Id] }),
  );
  await space.edit(`channels/${beta.Id}`, (channel) => {
    channel.Rules = [{ Tag: '^beta', ActionPackages: [{ DeploymentAction: 'Deploy', PackageReference: 'site' }] }];
  });
  await addVariables(
    space,
    web,
    variable('Retries', '3', { Action: [Steps[0].Actions[0].Id], Channel: [beta.Id] }),
    { ...variable('Login', account.Id, { Environment: [production.Id] }), Type: 'UsernamePasswordAccount' },
    sensitiveVariable('Key', 'variable secret'),
  );
  const RunRetentionPolicy = { QuantityToKeep: 100, ShouldKeepForever: false, Unit: 'Items' };
  const runbook = await space.create('runbooks', { Name: 'Tidy', ProjectId: web.Id, RunRetentionPolicy });
  await space.edit(`runbookProcesses/${runbook.RunbookProcessId}`, (process) =>
    process.Steps.push(scriptStep('Sweep')),
  );
}

/** Servers have one of two APIs for this. The older write is refused where the newer exists. */
async function setTenantValue(space: Space, tenant: Doc, project: Doc, environment: Doc, Value: string) {
  const [ProjectId, TemplateId] = [project.Id, project.Templates[0].Id];
  const entry = { ProjectId, OwnerId: ProjectId, TemplateId, Value, Scope: { EnvironmentIds: [environment.Id] } };
  await space
    .edit(`tenants/${tenant.Id}/variables`, ({ ProjectVariables }) => {
      ProjectVariables[ProjectId].Variables[environment.Id] = { [TemplateId]: Value };
    })
    .catch(() => space.put(`tenants/${tenant.Id}/projectvariables`, { Variables: [entry] }));
}
