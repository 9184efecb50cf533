import type { Doc } from '../simulator/index.js';
import type { SpaceBuilder } from './builder.js';
import { readShared } from './shared-data.js';
import { secret } from './space-handle.js';

const PROJECT = 'Every step';
const CHILD = 'Child project';
const BUILT_IN = {
  feed_octopus_server__built_in_: ['feeds', 'Octopus Server (built-in)'],
  feed_octopus_server_releases__built_in_: ['feeds', 'Octopus Server Releases (built-in)'],
  workerpool_default_worker_pool: ['worker-pools', 'Default Worker Pool'],
  project_child_project: ['projects', CHILD],
} as const;

/**
 * Loads 64 steps exported from a live space in 2026 into two projects, with all that they refer to. The export has
 * Terraform's field names, and `<ref:kind_name>` where an ID or a secret was. Returns the names of the projects.
 */
export function loadEveryStep(builder: SpaceBuilder): string[] {
  builder.project(CHILD);
  const exported = readShared('recorded', 'every-step-2026', 'steps.json');
  const tags = [...new Set<string>(exported.flatMap((step) => step.tenant_tags ?? []))].map((tag) => tag.split('/'));
  for (const [set] of tags)
    builder.tagSet(
      set,
      tags.filter(([other]) => other === set).map(([, name]) => name),
    );
  for (const step of exported) {
    const owner = step.process_id.slice('<ref:process_'.length, -1);
    const project = owner === 'child_project' ? CHILD : PROJECT;
    const runbook = /^every_step_project_(.+)/.exec(owner)?.[1];
    builder.project(project, { runbooks: runbook && [runbook] });
    const taken = (name: string) =>
      builder
        .call('GET', builder.processRoute(project, { runbook }))
        .Steps.some((each) => each.Name.trim() === name.trim());
    // Two names in the export differ by a trailing space alone.
    const Name = taken(step.name) ? `${step.name}2` : step.name;
    builder.editProcess(project, ({ Steps }) => Steps.push(toStep(builder, Name, resolve(builder, step))), { runbook });
  }
  return [PROJECT, CHILD];
}

function resolve(builder: SpaceBuilder, step: Doc): Doc {
  return JSON.parse(JSON.stringify(step), (key, value) => {
    if (typeof value !== 'string' || key === 'process_id') return value;
    if (value.endsWith('_sensitive_value>')) return secret(`secret of ${key}`);
    return value
      .replace(/\bEnvironments-(\d+)/g, (_id, number) => builder.environment(`Environment ${number}`).Id)
      .replace(/\bWorkerPools-(\d+)/g, (_id, number) => builder.workerPool(`Pool ${number}`).Id)
      .replace(/<ref:(\w+)>/g, (_ref, label) => idOf(builder, label, Object.keys(step.parameters ?? {})));
  });
}

function idOf(builder: SpaceBuilder, label: string, parameters: string[]): string {
  if (label in BUILT_IN) return builder.id(...BUILT_IN[label]);
  const [, kind, name] = /^([a-z]+)_(.*)/.exec(label);
  if (kind === 'environment') return builder.environment(name).Id;
  if (kind === 'feed') return builder.feed(name, { FeedType: name === 'helm' ? 'Helm' : 'Docker' }).Id;
  if (kind === 'account')
    return builder.account(name, {
      type: name.startsWith('aws') ? 'AmazonWebServicesOidcAccount' : 'AzureServicePrincipal',
    }).Id;
  if (kind === 'gitcredential') return builder.gitCredential(name).Id;
  if (kind === 'communitysteptemplate')
    return (builder.find('step-templates', name) ?? builder.stepTemplate(name, { parameters })).Id;
  return 'Example.Package';
}

const pascalCase = (key: string) =>
  key.replace('github', 'git_hub').replace(/(?:^|_)(.)/g, (_all, letter) => letter.toUpperCase());
const fieldsOf = (block: Doc) =>
  Object.fromEntries(Object.entries(block).map(([key, value]) => [pascalCase(key), value]));
const namedBlocks = (blocks: Doc = {}) => Object.entries(blocks).map(([Name, block]) => ({ Name, ...fieldsOf(block) }));

function toStep(builder: SpaceBuilder, Name: string, step: Doc): Doc {
  const template = step.template_id && builder.call('GET', `actiontemplates/${step.template_id}`);
  const cited = template && {
    'Octopus.Action.Template.Id': template.Id,
    'Octopus.Action.Template.Version': `${template.Version}`,
  };
  const action = {
    Name,
    Slug: step.slug,
    ActionType: step.type ?? template.ActionType,
    Notes: step.notes,
    IsDisabled: step.is_disabled,
    WorkerPoolId: step.worker_pool_id,
    Environments: step.environments,
    ExcludedEnvironments: step.excluded_environments,
    TenantTags: step.tenant_tags,
    Container: step.container && fieldsOf(step.container),
    Packages: namedBlocks({ ...(step.primary_package && { '': step.primary_package }), ...step.packages }),
    GitDependencies: namedBlocks(step.git_dependencies),
    Properties: { ...template?.Properties, ...cited, ...step.execution_properties, ...step.parameters },
  };
  return {
    Name,
    Slug: step.slug,
    Condition: step.condition,
    StartTrigger: step.start_trigger,
    PackageRequirement: step.package_requirement,
    Properties: step.properties,
    Actions: [action],
  };
}
