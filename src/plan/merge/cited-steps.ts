import { describe } from '../../kinds/index.js';
import { citationsIn } from '../../kinds/step-citations.js';
import { referenceKey } from '../../model/reference.js';
import { type Address, parentOf, type Resource } from '../../model/resource.js';
import type { KindOrPart } from '../../model/vocabulary.js';
import type { Context } from '../context.js';

/** Octopus refuses a process that drops a step, or a step's package, while one of these names it. */
export const citesSteps = ({ kind }: Resource): boolean =>
  kind === 'channel-rules' || kind === 'release-settings' || kind === 'triggers';

/** The steps and packages that have to stay because something that stays names them, each with the reason. */
export function citedSteps({ owner }: Address, { pairing, rules }: Context): Map<string, string> {
  const letsGo = (part: Resource): boolean => {
    const whole = part.kind === 'channel-rules' ? parentOf(part) : part;
    const isPruned =
      rules.prune && whole !== undefined && !pairing.source.get(whole) && pairing.filters.allowsPart(part);
    return isPruned || (pairing.selected.get(part) !== undefined && rules.overwrite.has(part.kind as KindOrPart));
  };
  const staying = owner ? pairing.destination.partsOf(owner).filter((part) => citesSteps(part) && !letsGo(part)) : [];
  return new Map(
    staying.flatMap((part) =>
      citationsIn(part.body).map((citation) => [
        referenceKey(citation, owner?.name),
        `Octopus would refuse that while it is named by ${describe(part)}. Change that first.`,
      ]),
    ),
  );
}
