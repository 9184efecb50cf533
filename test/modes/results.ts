import type { Doc } from '../simulator/index.js';

/** A run's items of one outcome, sorted, as `kind/name` or `owner/kind/name`. */
export const listed = ({ report }: Doc, outcome: string): string[] =>
  report.items
    .filter((item) => item.outcome === outcome)
    .map(({ owner, kind, name }) => [owner, kind, name].filter(Boolean).join('/'))
    .sort();

/** The reason that a run gives for the item of that name. */
export const reasonFor = ({ report }: Doc, name: string): string =>
  report.items.find((item) => item.name === name && item.reason)?.reason ?? '';

/** Why a run failed, whether it ended early or has errored items. */
export function complaints({ report }: Doc): string {
  const errors = report.items.filter(({ outcome }) => outcome === 'errored');
  return [report.failure?.message ?? [], errors.map(({ kind, name, reason }) => `${kind}/${name}: ${reason}`)]
    .flat()
    .join('\n');
}

/** Everything that a run shows to anyone. */
export const shown = ({ printed, summary, report, outputs }: Doc): string =>
  [printed, summary, JSON.stringify(report), JSON.stringify(outputs)].join('\n');

export const actionOf = ({ steps }: Doc, name: string): Doc =>
  steps.flatMap((step) => step.Actions).find((action) => action.Name === name);

export const scriptOf = (process: Doc, name: string): string =>
  actionOf(process, name).Properties['Octopus.Action.Script.ScriptBody'];

/** Inputs that leave the destination to default to the source's own space. */
export const ONE_SPACE = {
  'destination-url': undefined,
  'destination-space': undefined,
  'destination-api-key': undefined,
};
