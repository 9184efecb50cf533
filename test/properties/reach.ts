/** Where one thing applies. A dimension that is empty or absent means "everywhere". */
export interface Reach {
  address: string;
  /** Whether the two Ignore modes may widen it. */
  mayBeIgnored: boolean;
  dimensions: Record<string, string[]>;
  excluded: string[];
}

// A tenant needs one tag of each set that is named, so each set narrows by itself.
function byTagSet(tags: string[] = []) {
  const sets = tags.map((tag) => tag.split('/')[0]);
  return Object.fromEntries(sets.map((set) => [set, tags.filter((tag) => tag.startsWith(`${set}/`))]));
}

const rows = (table) => Object.values<Record<string, never>>(table);
const strict = (address: string, { tags, ...dimensions }, excluded = []): Reach => ({
  address,
  mayBeIgnored: false,
  dimensions: { ...dimensions, ...byTagSet(tags) },
  excluded,
});
const ignorable = (...given: Parameters<typeof strict>): Reach => ({ ...strict(...given), mayBeIgnored: true });

const ofVariables = (owner) =>
  owner.variables.map(({ Name, Description, Scope: { TenantTag, ...scope } }) =>
    ignorable(`${owner.Name}/variables/${Name} (${Description})`, { ...scope, tags: TenantTag }),
  );

const ofSteps = (owner: string, steps) =>
  steps
    .flatMap((step) => step.Actions)
    .map(({ Name, Environments, Channels, TenantTags, ExcludedEnvironments }) =>
      ignorable(`${owner}/steps/${Name}`, { Environments, Channels, tags: TenantTags }, ExcludedEnvironments),
    );

const ofTrigger = (owner: string, { Name, Filter, Action }) =>
  strict(`${owner}/triggers/${Name}`, {
    environments: Action.EnvironmentIds ?? Filter.EnvironmentIds ?? [Action.EnvironmentId],
    channels: Action.ChannelId ? [Action.ChannelId] : [],
    tenants: Action.TenantIds,
    tags: Action.TenantTags,
  });

export const reachesOfProject = (project): Reach[] => [
  ...ofVariables(project),
  ...ofSteps(project.Name, project.steps),
  ...rows(project.channels).map(({ Name, TenantTags }) =>
    ignorable(`${project.Name}/channels/${Name}`, { tags: TenantTags }),
  ),
  ...rows(project.runbooks).flatMap(({ Name, Environments, steps }) => [
    ignorable(`${project.Name}/runbooks/${Name}`, { Environments, tags: [] }),
    ...ofSteps(`${project.Name}/runbooks/${Name}`, steps),
  ]),
  ...rows(project.triggers).map((trigger) => ofTrigger(project.Name, trigger)),
];

/** Everything in a view that has a scope. */
export const reachesOf = (view): Reach[] => [
  ...['accounts', 'certificates', 'targets'].flatMap((kind) =>
    rows(view[kind]).map(({ Name, EnvironmentIds, TenantIds, TenantTags }) =>
      ignorable(`${kind}/${Name}`, { EnvironmentIds, TenantIds, tags: TenantTags }),
    ),
  ),
  ...rows(view.variableSets).flatMap(ofVariables),
  ...rows(view.projects).flatMap(reachesOfProject),
  ...rows(view.lifecycles).flatMap(({ Name, Phases }) => {
    const environments = Phases.flatMap((phase) => phase.OptionalDeploymentTargets);
    const hasOpenPhase = Phases.some((phase) => phase.OptionalDeploymentTargets.length === 0);
    return strict(`lifecycles/${Name}`, { environments: hasOpenPhase ? [] : environments, tags: [] });
  }),
  ...rows(view.teams).flatMap(({ Name, roles }) =>
    roles.map(({ UserRoleId, ...scope }) => strict(`teams/${Name}/${UserRoleId}`, scope)),
  ),
  ...rows(view.subscriptions).map(({ Name, EventNotificationSubscription: { Filter } }) =>
    strict(`subscriptions/${Name}`, { ...Filter, Tags: [], tags: Filter.Tags }),
  ),
  ...rows(view.tenants).flatMap(({ Name, values }) =>
    values.map(({ owner, name, environment }) =>
      ignorable(`tenants/${Name}/${owner}/${name}`, { environments: environment ? [environment] : [], tags: [] }),
    ),
  ),
];

// The view shows the ID (in Git, the slug) of a step that is gone. A scope that names it applies to nothing.
const isRemovedStep = (dimension: string, name: string) => dimension === 'Action' && /^[0-9a-z-]+$/.test(name);

/** Whether `inner` applies nowhere that `outer` does not, in a space with these environments. */
export function isWithin(inner: Reach, outer: Reach, environments: string[]): boolean {
  const keepsExclusions = outer.excluded.every((name) => inner.excluded.includes(name) || !environments.includes(name));
  const keepsScopes = Object.entries(outer.dimensions).every(([dimension, allowed = []]) => {
    const own = inner.dimensions[dimension] ?? [];
    return (
      allowed.length === 0 ||
      (own.length > 0 && own.every((name) => allowed.includes(name) || isRemovedStep(dimension, name)))
    );
  });
  return inner.address === outer.address && keepsExclusions && keepsScopes;
}
