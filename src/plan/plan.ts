import type { Plan, Setback } from '../model/plan.js';
import type { Item } from '../model/result.js';
import type { Rules } from '../model/settings.js';
import { Context } from './context.js';
import { draftAll } from './drafting.js';
import { markUnfinished } from './finish/completion.js';
import { linkWrites } from './finish/graph.js';
import { writeOverridesFirst } from './finish/overrides.js';
import { draftSurplus } from './finish/prune.js';
import { noteUnpublishedRunbooks } from './finish/publishing.js';
import { releaseRemovedSteps } from './finish/removed-steps.js';
import { draftSortOrders } from './finish/sort-order.js';
import { blindSpotNotices, secretValueNotices, uncopyableNotices } from './notices.js';
import { pair, type Sides } from './pair/pairing.js';
import { warningsOf } from './warnings.js';

export interface Planning {
  sides: Sides;
  rules: Rules;
  /** Whether an environment variable has a value. Planning never sees the value itself. */
  isSet(variable: string): boolean;
}

/** Works out every write, and every word of the report. `setbacks` are the writes known to fail, by address key. */
export function makePlan(planning: Planning, setbacks: ReadonlyMap<string, Setback> = new Map()): Plan {
  const { sides } = planning;
  // A step that an export left out is not one that the source lacks.
  const keepsSteps = sides.source.incomplete?.has('steps') && planning.rules.processCloningOption === 'SourceOnly';
  const rules: Rules = keepsSteps
    ? { ...planning.rules, processCloningOption: 'KeepAdditionalDestinationStepsInPlace' }
    : planning.rules;
  const context = new Context(sides, pair(sides, rules), rules);
  draftAll(context, setbacks);
  draftSurplus(context);

  const survey = { ...context.pairing, snapshot: sides.source, access: context.sourceAccess, rules };
  const blindSpots = blindSpotNotices(survey);
  const veto = rules.prune ? whyNotPrune(context, blindSpots) : undefined;
  if (veto) {
    const plan = makePlan({ ...planning, rules: { ...rules, prune: false } }, setbacks);
    return { ...plan, notices: [veto, ...plan.notices] };
  }

  draftSortOrders(context);
  for (const draft of context.drafts.values()) if (draft.address.kind === 'steps') releaseRemovedSteps(draft, context);
  noteUnpublishedRunbooks(context);
  writeOverridesFirst(context);
  const drafts = [...context.drafts.values()];
  linkWrites(drafts);
  markUnfinished(context);
  return {
    entries: drafts.map(({ address, items, followUps, writes }) => ({ address, items, followUps, writes })),
    notices: [...secretValueNotices(context, planning.isSet), ...blindSpots, ...uncopyableNotices(survey)],
    warnings: warningsOf(context),
    parent: context.pairing.parent,
    children: context.pairing.children,
  };
}

function whyNotPrune(context: Context, blindSpots: Item[]): Item | undefined {
  const { sides, rules, pairing } = context;
  // The steps that process-cloning-option removes are an edit of their process, and are removed with or without prune.
  const deletions = [...context.drafts.values()]
    .flatMap(({ items }) => items)
    .filter((item) => item.outcome === 'deleted' && item.kind !== 'steps');
  const unread = [...pairing.selected.resources, ...pairing.destination.resources].find(({ unreadable }) => unreadable);
  const unexported = deletions.find(({ kind }) => sides.source.incomplete?.has(kind));
  const gap =
    blindSpots[0]?.reason ??
    unread?.unreadable ??
    (unexported && `The export left out some ${unexported.kind}: narrow the selection as it did.`);
  const veto = (reason: string): Item => ({
    kind: 'prune',
    name: 'Deletions',
    outcome: 'errored',
    reason: `Nothing is deleted. ${reason}`,
  });
  if (gap && deletions.length > 0)
    return veto(`A space could be read only in part, so there is no telling what is surplus. ${gap}`);
  if (deletions.length <= rules.maxDeletes) return undefined;
  return veto(
    `The plan would delete ${deletions.length} items, and max-deletes is ${rules.maxDeletes}. They are listed as skipped: if all should go, raise max-deletes.`,
  );
}
