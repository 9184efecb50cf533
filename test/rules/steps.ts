import type { SpaceBuilder } from '../support/index.js';

/** The action of that name in a view's project or runbook. */
export const actionOf = ({ steps }, name: string) =>
  steps.flatMap((step) => step.Actions).find((action) => action.Name === name);

export const scriptOf = (owner, name: string): string =>
  actionOf(owner, name).Properties['Octopus.Action.Script.ScriptBody'];

/** Each step with its children, as `Roll: Drain, Deploy`. */
export const outline = ({ steps }): string[] =>
  steps.map(({ Name, Actions }) => `${Name}: ${Actions.map((action) => action.Name).join(', ')}`);

/** The stored IDs of a deployment process's steps, actions and packages. */
export function processIds(space: SpaceBuilder, project: string): Record<string, string> {
  const { Steps } = space.call('GET', space.processRoute(project));
  const actions = Steps.flatMap((step) => step.Actions);
  return Object.fromEntries([
    ...Steps.map(({ Name, Id }) => [`step ${Name}`, Id]),
    ...actions.map(({ Name, Id }) => [`action ${Name}`, Id]),
    ...actions.flatMap((action) => action.Packages.map(({ Name, Id }) => [`package ${action.Name}/${Name}`, Id])),
  ]);
}

export const approval = (name: string, teamIds: string[] = []) => ({
  name,
  type: 'Octopus.Manual',
  properties: {
    'Octopus.Action.Manual.Instructions': 'Look first.',
    'Octopus.Action.Manual.ResponsibleTeamIds': teamIds.join(','),
  },
});
