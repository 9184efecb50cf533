import { defaultByName, type KindDefinition, permissionsNamed } from './definition.js';
import { byName, ONCE, refersTo, type Shape } from './form/shape.js';

/** Despite their names, both lists hold environments. Planning sees to it that a phase is never emptied. */
export const PHASE_LISTS = ['AutomaticDeploymentTargets', 'OptionalDeploymentTargets'];

const retention: Shape = {
  canonical: (policy) => ({ Strategy: policy.ShouldKeepForever ? 'Forever' : 'Count', ...policy }),
};
const retentionPolicies = { ReleaseRetentionPolicy: retention, TentacleRetentionPolicy: retention };

const phases: Shape = {
  key: byName,
  usual: { IsPriorityPhase: false },
  fields: {
    ...retentionPolicies,
    ...Object.fromEntries(PHASE_LISTS.map((list) => [list, refersTo('environments', 'optional')])),
  },
  defaults: {
    AutomaticDeploymentTargets: [],
    OptionalDeploymentTargets: [],
    MinimumEnvironmentsBeforePromotion: 0,
    IsOptionalPhase: false,

    ReleaseRetentionPolicy: null,
    TentacleRetentionPolicy: null,
  },
};

export const lifecycles: KindDefinition = {
  noun: 'lifecycle',
  route: 'lifecycles',
  page: (id) => `library/lifecycles/${id}`,
  permissions: permissionsNamed('Lifecycle'),
  ...defaultByName('Default Lifecycle'),
  shape: { fields: { Slug: ONCE, Phases: phases, ...retentionPolicies }, defaults: { Phases: [] } },
};
