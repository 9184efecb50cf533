import { weave } from '../../model/lists.js';
import type { Rules } from '../../model/settings.js';

interface Arrangement {
  order: string[];
  /** The destination's own members that are dropped. */
  removed: string[];
  /** The destination's own members that no longer run ahead of something that they ran ahead of. */
  displaced: string[];
}

/**
 * Orders the steps of a process, or the actions of a step. The source decides the order of those that it has;
 * `process-cloning-option` decides about the rest, except that a pinned one always stays behind its predecessor.
 */
export function arrange(
  source: string[],
  destination: string[],
  option: Rules['processCloningOption'],
  isPinned: (key: string) => boolean,
): Arrangement {
  const shared = new Set(source);
  const extras = destination.filter((key) => !shared.has(key));
  const loose = option === 'KeepAdditionalDestinationStepsInPlace' ? [] : extras.filter((key) => !isPinned(key));
  const order = weave(
    source,
    destination.filter((key) => !loose.includes(key)),
  );
  if (option === 'SourceOnly') return { order, removed: loose, displaced: [] };
  const lastFixed = destination.findLastIndex((key) => !loose.includes(key));
  return {
    order: [...order, ...loose],
    removed: [],
    displaced: loose.filter((key) => destination.indexOf(key) < lastFixed),
  };
}
