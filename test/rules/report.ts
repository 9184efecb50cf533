import { expect } from 'vitest';

const label = ({ kind, owner, name, scope }) =>
  `${kind} ${[owner, name].filter(Boolean).join('/')}${scope ? ` [${scope}]` : ''}`;

/** A run's items of one outcome, sorted, as `variables Web/Db [Environment=Test]`. */
export const listed = ({ report }, outcome: string): string[] =>
  report.items
    .filter((item) => item.outcome === outcome)
    .map(label)
    .sort();

/** The one item of that kind and name. */
export function itemOf({ report, printed }, kind: string, name: string) {
  const items = report.items.filter((item) => item.kind === kind && item.name === name);
  expect(items.map(label), `one item for ${kind} ${name}\n${printed}`).toHaveLength(1);
  return items[0];
}

/** The messages of the follow-ups about that name, a line each. */
export const followUpsOn = ({ report }, name: string): string =>
  report.followUps
    .filter((followUp) => followUp.name === name)
    .map(({ message }) => message)
    .join('\n');

/** Matches an item whose reason mentions all the given things. */
export const because = (outcome: string, ...mentions: string[]) => ({
  outcome,
  reason: expect.toSatisfy(
    (reason) => mentions.every((mention) => reason?.includes(mention)),
    `a reason that mentions ${mentions.join(' and ')}`,
  ),
});

export function expectFailureWithoutWrites(run) {
  expect(run.exitCode, run.printed).toBe(1);
  expect(run.writes.map(({ method, path }) => `${method} ${path}`)).toEqual([]);
}
