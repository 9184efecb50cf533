const matching = (entries, kind: string, name?: string) =>
  entries.filter((entry) => entry.kind === kind && (name === undefined || entry.name === name));

export const itemOf = ({ report }, kind: string, name: string) => matching(report.items, kind, name)[0];

/** The outcome of each item of a kind, by name. */
export const outcomesOf = ({ report }, kind: string) =>
  Object.fromEntries(matching(report.items, kind).map(({ name, outcome }) => [name, outcome]));

export const followUpsOf = ({ report }, kind: string, name?: string) => matching(report.followUps, kind, name);
