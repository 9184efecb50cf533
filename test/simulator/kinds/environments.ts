import { randomUUID } from 'node:crypto';
import { type Doc, firstDuplicate, omit, withDefaults } from '../document.js';
import { isOlderThan } from '../options.js';
import { demand } from '../refusal.js';
import { type Kind, permissionsOf } from '../resources.js';
import type { Context } from '../router.js';

const nextSortOrder = (rows: Doc[]) => Math.max(-1, ...rows.map((row) => row.SortOrder)) + 1;

/** `SortOrder` on create is not honoured (OctopusTerraformExport). A PUT takes it where the swagger 2026.1 lists it. */
export const sortedLast =
  (table: string) =>
  (_id: string, { space }: Context) => ({ SortOrder: space.table(table).derive(nextSortOrder) });

export const environments: Kind = {
  table: 'environments',
  prefix: 'Environments',
  permissions: permissionsOf('Environment'),
  hasSlug: true,
  maxName: 50,
  pageSize: 10,
  defaults: {
    Description: '',
    SortOrder: 0,
    UseGuidedFailure: false,
    AllowDynamicInfrastructure: false,
    EnvironmentTags: [],
    ExtensionSettings: [],
  },
  serverFields: sortedLast('environments'),
  editable: ['SortOrder'],
  references: { EnvironmentTags: 'tags' },
};

const KEEP_FOREVER = { Unit: 'Days', QuantityToKeep: 0, ShouldKeepForever: true };
const PHASE_DEFAULTS = {
  AutomaticDeploymentTargets: [],
  OptionalDeploymentTargets: [],
  MinimumEnvironmentsBeforePromotion: 0,
  IsOptionalPhase: false,
  IsPriorityPhase: false,
  ReleaseRetentionPolicy: null,
  TentacleRetentionPolicy: null,
};

/** Retention gains `Strategy` in the given version (terraform-provider-octopusdeploy); older servers lose it. */
export function retention(policy: Doc, { server }: Context, since: string): Doc {
  if (!policy) return null;
  if (isOlderThan(server.options, since)) return omit(policy, ['Strategy']);
  return { ...policy, Strategy: policy.Strategy ?? (policy.ShouldKeepForever ? 'Forever' : 'Count') };
}

export const lifecycles: Kind = {
  table: 'lifecycles',
  prefix: 'Lifecycles',
  permissions: permissionsOf('Lifecycle'),
  // SpaceCloner sends every lifecycle with the `SpaceId` of its source.
  ignoresSpaceId: true,
  hasSlug: true,
  defaults: {
    Description: '',
    Phases: [],
    ReleaseRetentionPolicy: KEEP_FOREVER,
    TentacleRetentionPolicy: KEEP_FOREVER,
  },
  references: {
    'Phases.AutomaticDeploymentTargets': 'environments',
    'Phases.OptionalDeploymentTargets': 'environments',
  },
  prepare(doc, context) {
    doc.Phases = doc.Phases.map((phase) => ({ ...withDefaults(phase, PHASE_DEFAULTS), Id: phase.Id || randomUUID() }));
    checkPhases(doc.Phases);
    for (const holder of [doc, ...doc.Phases]) {
      holder.ReleaseRetentionPolicy = retention(holder.ReleaseRetentionPolicy, context, '2025.3');
      holder.TentacleRetentionPolicy = retention(holder.TentacleRetentionPolicy, context, '2025.3');
    }
  },
};

function checkPhases(phases: Doc[]) {
  const members = phases.map((phase) => [...phase.AutomaticDeploymentTargets, ...phase.OptionalDeploymentTargets]);
  // Errors quoted in OctopusSolutionsEngineering/OctopusCopilot.
  demand(phases.length === 0 || phases.some((phase) => !phase.IsOptionalPhase), 'At least one phase must be required.');
  for (const [at, phase] of phases.entries()) {
    demand(phase.Name, 'Please provide a name for each phase.');
    demand(
      phase.MinimumEnvironmentsBeforePromotion <= members[at].length,
      `The phase '${phase.Name}' requires more environments before promotion than it has.`,
    );
  }
  // Unverified.
  demand(!firstDuplicate(members.flat()), 'An environment can be in one phase only.');
  demand(members.filter((ids) => ids.length === 0).length <= 1, 'Only one phase can use the remaining environments.');
}
