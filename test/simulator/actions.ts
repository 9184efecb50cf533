import { randomUUID } from 'node:crypto';
import { type Doc, firstDuplicate, fold, omit, withDefaults } from './document.js';
import { embeddedReferences, numberedReference, type Reference, referencesAt } from './references.js';
import { demand } from './refusal.js';
import type { Context } from './router.js';
import { parameterReferences } from './templates.js';

const RUN_ON_SERVER = 'Octopus.Action.RunOnServer';
const SERVER_ONLY = ['Octopus.Manual', 'Octopus.Email', 'Octopus.DeployRelease'];
const TARGET_ONLY = ['Octopus.TentaclePackage', 'Octopus.IIS', 'Octopus.WindowsService'];

// The fields of DeploymentActionResource (swagger 2026.1).
const ACTION_DEFAULTS = {
  Notes: null,
  IsDisabled: false,
  IsRequired: false,
  Condition: 'Success',
  WorkerPoolId: null,
  WorkerPoolVariable: null,
  Container: { Image: null, FeedId: null, GitUrl: null, Dockerfile: null },
  Environments: [],
  EnvironmentsVariable: null,
  ExcludedEnvironments: [],
  ExcludedEnvironmentsVariable: null,
  Channels: [],
  ChannelsVariable: null,
  TenantTags: [],
  TenantTagsVariable: null,
  Packages: [],
  GitDependencies: [],
  Properties: {},
  Links: {},
};

const FIELD_REFERENCES = {
  Environments: 'environments',
  ExcludedEnvironments: 'environments',
  Channels: 'channels',
  TenantTags: 'tags',
  WorkerPoolId: 'workerpools',
  'Container.FeedId': 'feeds',
  'Packages.FeedId': 'feeds',
  'GitDependencies.GitCredentialId': 'git-credentials',
};

// From Octopus's catalogue of step properties. Each holds an ID or a comma list of them.
const PROPERTY_REFERENCES = {
  'Octopus.Action.Template.Id': 'actiontemplates',
  'Octopus.Action.Package.FeedId': 'feeds',
  'Octopus.Action.Package.NuGetFeedId': 'feeds',
  'Octopus.Action.Azure.AccountId': 'accounts',
  'Octopus.Account.Id': 'accounts',
  'Octopus.Action.DeployRelease.ProjectId': 'projects',
  'Octopus.Action.Manual.ResponsibleTeamIds': 'teams',
  'Octopus.Action.Email.ToTeamIds': 'teams',
  'Octopus.Action.Email.CCTeamIds': 'teams',
  'Octopus.Action.Email.BccTeamIds': 'teams',
  'Octopus.Action.ArgoCD.Sync.Environments': 'environments',
  'Octopus.Action.ArgoCD.PullRequest.Environments': 'environments',
  'Octopus.Action.Git.TargetRepositoryCredentialId': 'git-credentials',
};
const VARIABLE_OR_ID = /(Account|Certificate)\.Variable$|ClientCertVariable$/;
const JSON_TEXT = /KubernetesContainers\.Containers$|Helm\.TemplateValuesSources$/;

/** The references of an action, or of a step template, which has the same fields. */
export function actionReferences(action: Doc, { space }: Context): Reference[] {
  const properties = action.Properties ?? {};
  const template = space.table('actiontemplates').get(properties['Octopus.Action.Template.Id']);
  return [
    ...referencesAt(action, FIELD_REFERENCES),
    ...referencesAt(action, action.ActionType === 'Octopus.DeployRelease' ? { 'Packages.PackageId': 'projects' } : {}),
    ...Object.entries(properties).flatMap(([key, value]) => propertyReferences(key, value)),
    ...(template?.Parameters ?? []).flatMap((parameter) => parameterReferences(parameter, properties[parameter.Name])),
    ...embeddedReferences(JSON.stringify(action.Inputs)),
  ];
}

function propertyReferences(key: string, value: unknown): Reference[] {
  if (typeof value !== 'string' || value === '') return [];
  if (Object.hasOwn(PROPERTY_REFERENCES, key)) return value.split(',').map((id) => [PROPERTY_REFERENCES[key], id]);
  if (VARIABLE_OR_ID.test(key)) return numberedReference(value);
  return JSON_TEXT.test(key) ? embeddedReferences(value) : [];
}

/** An action as the server stores it. The changes to its properties are from OctopusTerraformExport. */
export function normaliseAction(sent: Doc): Doc {
  const action = withDefaults(sent, ACTION_DEFAULTS);
  const Packages = normalisePackages(action.Packages);
  const Properties = omit(action.Properties, ['Octopus.Action.Package.DownloadOnTentacle']);
  if (SERVER_ONLY.includes(action.ActionType)) Properties[RUN_ON_SERVER] = 'true';
  if (/^(true|false)$/i.test(Properties[RUN_ON_SERVER]))
    Properties[RUN_ON_SERVER] = fold(`${Properties[RUN_ON_SERVER]}`);
  if (action.ActionType === 'Octopus.Script' && Properties[RUN_ON_SERVER] === 'true') {
    Properties.OctopusUseBundledTooling ??= 'False';
  }
  // These two mirror the primary package (recorded from 2018.11 and 2026).
  const primary = Packages.find((reference) => !reference.Name);
  if (primary) Properties['Octopus.Action.Package.FeedId'] ??= primary.FeedId;
  if (primary) Properties['Octopus.Action.Package.PackageId'] ??= primary.PackageId;
  return { ...action, Packages, Properties, CanBeUsedForProjectVersioning: Packages.length > 0 };
}

export const normalisePackages = (packages: Doc[]): Doc[] =>
  packages.map((reference) => ({
    ...withDefaults(reference, { Name: '', AcquisitionLocation: 'Server', Properties: {} }),
    Id: reference.Id || randomUUID(),
  }));

// Errors quoted in OctopusSolutionsEngineering/OctopusCopilot, and the swagger 2021.2.
export function checkPackages(packages: Doc[]) {
  for (const { Name, FeedId } of packages) {
    demand(FeedId, 'No Feed Id was specified.');
    demand(!Name.includes('/'), `The package reference name '${Name}' contains invalid characters.`);
  }
  demand(firstDuplicate(packages.map(({ Name }) => fold(Name))) === undefined, 'Package names must be unique.');
}

/** Each step type validates its own properties (errors quoted in OctopusCopilot). These are the commonest checks. */
export function checkAction(action: Doc, step: Doc, { space }: Context) {
  const { Name, ActionType, Properties } = action;
  demand(ActionType, `Please provide an action type for '${Name}'.`);
  checkPackages(action.Packages);
  const isScript = ActionType === 'Octopus.Script';
  if (TARGET_ONLY.includes(ActionType) || (isScript && Properties[RUN_ON_SERVER] === 'false')) {
    demand(step.Properties['Octopus.Action.TargetRoles'], `Please select one or more target tags for '${Name}'.`);
  }
  if (isScript && Properties['Octopus.Action.Script.ScriptSource'] === 'Inline') {
    demand(Properties['Octopus.Action.Script.ScriptBody'], `Please provide the script body to run for '${Name}'.`);
  }
  const template = Properties['Octopus.Action.Template.Id'];
  const version = Properties['Octopus.Action.Template.Version'];
  // Whether a step may cite a version that the space lacks is unverified.
  demand(
    !space.table('actiontemplates').get(template) || space.table('templateversions').get(`${template}/${version}`),
    `Version ${version} of the step template ${template} was not found.`,
  );
}
