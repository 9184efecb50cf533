import type { Setback } from '../model/plan.js';
import type { Item } from '../model/result.js';
import type { Settings } from '../model/settings.js';

/** Why a plan may not be applied, if it may not, with an item to say so where no other does. */
export function holdOn(
  items: readonly Item[],
  digest: string,
  { expectedPlan, onPlanError }: Settings,
): { setback: Setback; notices: Item[] } | undefined {
  if (expectedPlan !== undefined && expectedPlan.toLowerCase() !== digest) {
    const reason = `The plan is no longer the one that was approved: its digest is ${digest}, not ${expectedPlan}. A space or the settings changed. Review the new plan.`;
    return {
      setback: { outcome: 'skipped', reason: 'Nothing was written, because the plan is not the expected one.' },
      notices: [{ kind: 'expected-plan', name: 'The plan', outcome: 'errored', reason }],
    };
  }
  if (onPlanError === 'continue' || !items.some(({ outcome }) => outcome === 'errored')) return undefined;
  const reason = 'Nothing is written while the plan has errors. Cure them, or set on-plan-error to continue.';
  return { setback: { outcome: 'skipped', reason }, notices: [] };
}
