import { addressKey, type Resource } from '../../model/resource.js';
import type { Rules } from '../../model/settings.js';
import type { Relation, Snapshot } from '../../model/snapshot.js';
import { Space } from '../../model/space.js';
import type { Selectable } from '../../model/vocabulary.js';
import { Filters } from '../select/filters.js';
import { type Selection, select } from '../select/select.js';
import { matchOtherwise } from './matching.js';
import { applyNameMap } from './name-map.js';
import { partsOfNewProject } from './new-project.js';
import { rename } from './rename.js';
import { addressSecrets } from './secret-addresses.js';
import { followStepRenames } from './step-renames.js';
import { isUnfinished, withoutNote } from './unfinished.js';

export interface Sides {
  source: Snapshot;
  destination: Snapshot;
  relation: Relation;
}

/** The two sides brought to one set of names, so that from here on equal addresses mean the same thing. */
export interface Pairing extends Omit<Selection, 'resources'> {
  /** What is selected. */
  selected: Space;
  /** All of the source, selected or not. */
  source: Space;
  /** With what Octopus will add to each new project. */
  destination: Space;
  /** The keys of what an interrupted run left unfinished. */
  unfinished: ReadonlySet<string>;
  filters: Filters;
}

export function pair(sides: Sides, rules: Rules): Pairing {
  const filters = new Filters(rules, [...sides.source.resources, ...sides.destination.resources]);
  const mapped = applyNameMap(sides.source.resources.map(withoutNote), rules.nameMap);
  const existing = new Space(sides.destination.resources.map(withoutNote));
  const selection = select({
    source: new Space(mapped.resources),
    destination: existing,
    filters,
    rules,
    sameSpace: sides.relation.sameSpace,
  });

  let selected: readonly Resource[] = addressSecrets(selection.resources, rules.secretValues);
  const taken = new Set(selected.map(addressKey));
  const isChild = new Set(selection.children?.map((name) => addressKey({ kind: 'projects', name })));
  let others = mapped.resources.filter(
    (resource) => !taken.has(addressKey(resource)) && !(resource.owner && isChild.has(addressKey(resource.owner))),
  );

  const followsSlug = ({ kind, name }: Resource): boolean =>
    rules.mode === 'mirror-space' && filters.allows(kind as Selectable, name);
  const matchAmong = (destination: Space, isCandidate: (resource: Resource) => boolean): void => {
    const renaming = matchOtherwise([...selected, ...others].filter(isCandidate), destination, followsSlug);
    if (!renaming) return;
    selected = selected.map((resource) => rename(resource, renaming));
    others = others.map((resource) => rename(resource, renaming));
  };
  // Parts are matched within their owner, so the owners go first.
  matchAmong(existing, ({ owner }) => !owner);
  const owners = new Space(selected);
  const newProjects = owners.ofKind('projects').filter((project) => !existing.get(project));
  const destination = new Space([
    ...existing.resources,
    ...newProjects.flatMap((project) => partsOfNewProject(project, owners)),
  ]);
  matchAmong(destination, ({ owner }) => owner !== undefined);
  if (rules.mode === 'mirror-space')
    selected = followStepRenames(selected, destination, (name) => !filters.allows('steps', name));

  return {
    ...selection,
    selected: new Space(selected),
    source: new Space([...others, ...selected]),
    destination,
    unfinished: new Set(sides.destination.resources.filter(isUnfinished).map(addressKey)),
    filters,
    warnings: [...mapped.warnings, ...selection.warnings],
  };
}
