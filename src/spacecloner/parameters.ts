/** Every parameter of SpaceCloner's scripts, and what it means here. */
import {
  type Effect,
  excludes,
  filters,
  governsLifecycles,
  lists,
  matches,
  overwrites,
  selectsCertificates,
  selectsPackages,
  sets,
  setsTentacle,
  switches,
} from './effects.js';

const CS = 'CloneSpace';
const CSP = 'CloneSpaceProject';
const PS = 'ProjectSyncer';
const LVS = 'CloneLibraryVariableSet';
const CTI = 'CloneTentacleInstance';

export const SCRIPTS = [CS, CSP, PS, LVS, CTI] as const;
export type Script = (typeof SCRIPTS)[number];

type Row = [name: string, scripts: readonly Script[], effect: Effect];

const TWO_SIDED: Script[] = [CS, CSP, LVS, CTI];
const SPACES: Script[] = [CS, CSP];
const PROJECTS: Script[] = [CS, CSP, PS];
const VARIABLES: Script[] = [CS, CSP, PS, LVS];

const ROWS: Row[] = [
  ['SourceOctopusUrl', SCRIPTS, sets('source-url')],
  ['SourceOctopusApiKey', SCRIPTS, sets('source-api-key')],
  ['SourceSpaceName', SCRIPTS, sets('source-space')],
  ['DestinationOctopusUrl', TWO_SIDED, sets('destination-url')],
  ['DestinationOctopusApiKey', TWO_SIDED, sets('destination-api-key')],
  ['DestinationSpaceName', TWO_SIDED, sets('destination-space')],
  ['WhatIf', SCRIPTS, sets('dry-run')],
  ['IgnoreVersionCheckResult', [CS, CSP, LVS], sets('ignore-version-check')],
  ['SkipPausingWhenIgnoringVersionCheckResult', [CS, CSP, LVS], switches(false, {})],

  ['EnvironmentsToClone', [CS], filters('include', 'environments')],
  ['ProjectGroupsToClone', [CS], filters('include', 'project-groups')],
  ['LifeCyclesToClone', [CS], filters('include', 'lifecycles')],
  ['TenantTagsToClone', [CS], filters('include', 'tag-sets')],
  ['ExternalFeedsToClone', [CS], filters('include', 'feeds')],
  ['StepTemplatesToClone', [CS], filters('include', 'step-templates')],
  ['InfrastructureAccountsToClone', [CS], filters('include', 'accounts')],
  ['LibraryVariableSetsToClone', [CS], filters('include', 'variable-sets')],
  ['ScriptModulesToClone', [CS], filters('include', 'script-modules')],
  ['MachinePoliciesToClone', [CS], filters('include', 'machine-policies')],
  ['WorkerPoolsToClone', [CS], filters('include', 'worker-pools')],
  ['WorkersToClone', [CS], filters('include', 'workers')],
  ['TargetsToClone', [CS], filters('include', 'targets')],
  ['TenantsToClone', [CS], filters('include', 'tenants')],
  ['SpaceTeamsToClone', [CS], filters('include', 'teams')],
  ['PackagesToClone', [CS], selectsPackages],
  ['CertificatesToClone', SPACES, selectsCertificates],
  ['ProjectsToClone', [CS], filters('include', 'projects')],
  ['ProjectsToClone', [CSP], lists('projects')],
  ['RunbooksToClone', [CS, PS], filters('only', 'runbooks')],
  ['ChannelsToClone', [CS], filters('only', 'channels')],
  ['ParentProjectName', [CS, PS], sets('parent-project')],
  ['ChildProjectsToSync', [CS, PS], lists('child-projects')],
  ['SourceVariableSetName', [LVS], sets('variable-set')],
  ['DestinationVariableSetName', [LVS], sets('new-name')],
  ['EnvironmentsToInclude', [CSP], filters('only', 'environments')],
  ['EnvironmentsToExclude', [CSP], filters('exclude', 'environments')],
  ['WorkersToInclude', [CSP], filters('only', 'workers')],
  ['WorkersToExclude', [CSP], filters('exclude', 'workers')],
  ['TargetsToInclude', [CSP], filters('only', 'targets')],
  ['TargetsToExclude', [CSP], filters('exclude', 'targets')],
  ['TenantsToInclude', [CSP], filters('only', 'tenants')],
  ['TenantsToExclude', [CSP], filters('exclude', 'tenants')],
  ['ChannelsToInclude', [CSP], filters('only', 'channels')],
  ['ChannelsToExclude', [CSP], filters('exclude', 'channels')],
  ['LibraryVariableSetsToInclude', [CSP], filters('only', 'variable-sets')],
  ['LibraryVariableSetsToExclude', [CSP], filters('exclude', 'variable-sets')],

  ['OverwriteExistingVariables', VARIABLES, sets('overwrite-existing-variables')],
  ['OverwriteExistingCustomStepTemplates', SPACES, switches(false, { on: overwrites('step-templates') })],
  ['OverwriteExistingLifecyclesPhases', SPACES, governsLifecycles],
  ['ProcessCloningOption', PROJECTS, sets('process-cloning-option')],
  ['CloneProjectDeploymentProcess', PROJECTS, switches(true, { off: excludes('deployment-process') })],
  ['CloneProjectRunbooks', PROJECTS, switches(true, { off: excludes('runbooks') })],
  ['CloneProjectChannelRules', PROJECTS, replaces('channel-rules')],
  ['CloneProjectVersioningReleaseCreationSettings', PROJECTS, replaces('release-settings')],
  ['CloneProjectLogos', PROJECTS, switches(true, { off: excludes('logos', 'projects/*') })],
  ['CloneTenantLogos', SPACES, switches(true, { off: excludes('logos', 'tenants/*') })],
  ['CloneStepTemplateLogos', SPACES, switches(true, { off: excludes('logos', 'step-templates/*') })],
  ['CloneTenantVariables', SPACES, switches(false, { off: excludes('tenant-variables') })],
  ['CloneTeamUserRoleScoping', SPACES, switches(false, { off: excludes('team-roles') })],
  ['ClonePackages', [CSP], sets('referenced-packages')],

  ['ProcessEnvironmentScopingMatch', PROJECTS, matches('process-environment')],
  ['ProcessChannelScopingMatch', PROJECTS, matches('process-channel')],
  ['ProcessTenantTagScopingMatch', PROJECTS, matches('process-tenant-tag')],
  ['VariableEnvironmentScopingMatch', VARIABLES, matches('variable-environment')],
  ['VariableChannelScopingMatch', VARIABLES, matches('variable-channel')],
  ['VariableProcessOwnerScopingMatch', VARIABLES, matches('variable-process-owner')],
  ['VariableActionScopingMatch', VARIABLES, matches('variable-action')],
  ['VariableMachineScopingMatch', VARIABLES, matches('variable-machine')],
  ['VariableTenantTagScopingMatch', VARIABLES, matches('variable-tenant-tag')],
  ['VariableAccountScopingMatch', VARIABLES, matches('variable-account')],
  ['VariableCertificateScopingMatch', VARIABLES, matches('variable-certificate')],
  ['VariableWorkerPoolScopingMatch', SPACES, matches('variable-worker-pool')],
  ['InfrastructureEnvironmentScopingMatch', SPACES, matches('infrastructure-environment')],
  ['InfrastructureTenantScopingMatch', SPACES, matches('infrastructure-tenant')],
  ['InfrastructureTenantTagScopingMatch', SPACES, matches('infrastructure-tenant-tag')],

  ['DestinationOctopusServerThumbprint', [CTI], setsTentacle('server-thumbprint')],
  ['TentacleInstallDirectory', [CTI], setsTentacle('install-directory')],
  ['TentacleInstanceNameToCopy', [CTI], setsTentacle('source-instance')],
  ['ClonedTentacleType', [CTI], setsTentacle('type')],
  ['ClonedInstanceName', [CTI], setsTentacle('new-instance')],
  ['ClonedListeningPort', [CTI], setsTentacle('port')],
  ['ClonedTentacleHostName', [CTI], setsTentacle('host-name')],
  ['ExpectedSourceTentacleType', [CTI], setsTentacle('expected-source-type')],
];

function replaces(part: 'channel-rules' | 'release-settings'): Effect {
  return switches(false, { on: overwrites(part), off: excludes(part) });
}

export const parametersOf = (script: Script): Map<string, Effect> =>
  new Map(ROWS.filter(([, scripts]) => scripts.includes(script)).map(([name, , effect]) => [name, effect]));
