import fc from 'fast-check';
import { NAMES } from './spaces.js';

const { constant, constantFrom, oneof, record } = fc;

const EXCLUDABLE = {
  environments: NAMES.environments,
  'tag-sets': ['Region', 'Ring'],
  tenants: NAMES.tenants,
  targets: NAMES.targets,
  accounts: NAMES.accounts,
  certificates: NAMES.certificates,
  'worker-pools': NAMES.pools,
  teams: NAMES.teams,
  projects: ['Api'],
  channels: NAMES.channels,
  runbooks: NAMES.runbooks,
  steps: NAMES.steps,
};

const OVERWRITABLE = [
  ...['environments', 'lifecycles', 'tag-sets', 'feeds', 'accounts', 'certificates', 'targets', 'step-templates'],
  ...['variable-sets', 'tenants', 'projects', 'subscriptions', 'channels', 'channel-rules', 'runbooks', 'steps'],
  ...['release-settings', 'triggers', 'team-roles', 'logos'],
];

const modes = oneof(
  constant({ mode: 'clone-space' }),
  constant({ mode: 'mirror-space' }),
  constant({ mode: 'mirror-space', prune: true, 'max-deletes': 500 }),
  constant({ mode: 'clone-projects', projects: 'Web' }),
  constant({ mode: 'sync-projects', 'parent-project': 'Web', 'child-projects': 'all' }),
);

// What is excluded may be missing from the destination, which puts the scope rules to work.
const exclusions = fc
  .subarray(Object.entries(EXCLUDABLE), { maxLength: 4 })
  .chain((kinds) => record(Object.fromEntries(kinds.map(([kind, all]) => [kind, fc.subarray(all, { minLength: 1 })]))));

const merging = record(
  {
    exclude: exclusions,
    'name-map': constant({ environments: { Development: 'Test', Test: 'Development' } }),
    overwrite: oneof(constantFrom('none', 'all'), fc.subarray(OVERWRITABLE, { minLength: 1 })),
    'overwrite-existing-variables': constantFrom('false', 'true', 'AddNewWithDefaultValue'),
    'process-cloning-option': constantFrom(
      'KeepAdditionalDestinationSteps',
      'KeepAdditionalDestinationStepsInPlace',
      'SourceOnly',
    ),
    'scope-matching': constantFrom(
      ...['SkipUnlessPartialMatch', 'SkipUnlessExactMatch', 'ErrorUnlessPartialMatch', 'ErrorUnlessExactMatch'],
      ...['IgnoreMismatch', 'IgnoreMismatchOnNewLeaveExistingAlone'],
    ),
    'missing-secrets': constantFrom('placeholder', 'skip', 'error'),
    'new-triggers': constantFrom('disabled', 'as-source'),
    'on-plan-error': constantFrom('continue', 'continue', 'stop'),
  },
  { requiredKeys: ['exclude', 'on-plan-error'] },
);

/** The inputs of a run, other than its connection. */
export const settings = fc.tuple(modes, merging).map(([mode, rest]) => ({ ...mode, ...rest }));
