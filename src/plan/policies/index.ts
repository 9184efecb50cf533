import type { ResourceKind } from '../../model/resource.js';
import { subscriptions, triggers } from './automation.js';
import { certificates } from './certificates.js';
import { channelRules, channels } from './channels.js';
import { withDefault } from './defaults.js';
import { buildInformation, packages, scriptModules, stepTemplates } from './library.js';
import { lifecycles } from './lifecycles.js';
import { targets, workers } from './machines.js';
import type { Policy } from './policy.js';
import { projects, releaseSettings, runbooks } from './projects.js';
import { teams } from './teams.js';
import { tenants } from './tenants.js';

/** A kind that is not listed needs nothing beyond its shape. */
export const POLICIES: Partial<Record<ResourceKind, Policy>> = {
  'build-information': buildInformation,
  certificates,
  'channel-rules': channelRules,
  channels,
  lifecycles,
  'machine-policies': withDefault,
  packages,
  projects,
  'release-settings': releaseSettings,
  runbooks,
  'script-modules': scriptModules,
  'step-templates': stepTemplates,
  subscriptions,
  targets,
  teams,
  tenants,
  triggers,
  'worker-pools': withDefault,
  workers,
};
