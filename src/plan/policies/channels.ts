import { citationsIn } from '../../kinds/step-citations.js';
import { isBlank } from '../../model/compare.js';
import { asObjects, type JsonObject } from '../../model/json.js';
import { nameIn } from '../../model/reference.js';
import { projectOf } from '../../model/resource.js';
import { withDefault } from './defaults.js';
import type { Policy } from './policy.js';

export const channels: Policy = {
  ...withDefault,
  isBlankSlate: ({ source, existing, context }) =>
    existing?.role === 'default' && source.owner !== undefined && context.isUnfinished(source.owner),
};

export const channelRules: Policy = {
  /** A rule for a step that the destination lacks restricts nothing, and must not cost the channel its other rules. */
  prepare(body, { source, context, draft }) {
    const project = projectOf(source);
    const isMissing = (pointer: JsonObject): boolean => {
      const citations = citationsIn(pointer);
      const standings = citations.map(
        (citation) => context.standingOf({ ...citation, package: undefined }, project).is,
      );
      return (
        standings.includes('missing') ||
        (!standings.includes('failed') && citations.some((citation) => context.losesPackage(citation, project)))
      );
    };
    const narrow = (rule: JsonObject): JsonObject[] => {
      const packages = asObjects(rule.ActionPackages);
      const kept = packages.filter((pointer) => !isMissing(pointer));
      if (kept.length === packages.length) return [rule];
      const steps = packages
        .filter(isMissing)
        .map(({ DeploymentAction }) => `step "${nameIn(DeploymentAction)}"`)
        .join(' and ');
      draft.report('skipped', {
        reason: `A version rule was left out for ${steps}: the destination lacks the step, or the package that the rule names.`,
      });
      return kept.length > 0
        ? [
            {
              ...rule,
              ActionPackages: kept,
              ...(rule.Actions && { Actions: kept.map(({ DeploymentAction }) => DeploymentAction ?? null) }),
            },
          ]
        : [];
    };
    return { ...body, Rules: asObjects(body.Rules).flatMap(narrow) };
  },
  // Rules are written after their channel, so one that has none counts as still missing them.
  overwrites: ({ existing }) => isBlank(existing?.body),

  // Rules are saved with their channel's default flag, which another channel may be about to take.
  conclude({ source, context, draft }) {
    if (source.owner) draft.awaits.push(...context.pairing.selected.partsOf(source.owner, 'channels'));
  },
};
