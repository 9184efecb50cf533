import { byName } from '../../kinds/form/shape.js';
import { actionsOf } from '../../kinds/steps.js';
import { asObjects, asText, type JsonObject } from '../../model/json.js';
import { nameKey } from '../../model/names.js';
import { mapReferences, type Reference, referenceKey } from '../../model/reference.js';
import { projectOf, type Resource } from '../../model/resource.js';
import type { Space } from '../../model/space.js';

/**
 * A step that is removed and added again loses its secrets and all that is scoped to it. So a step with no name match
 * takes the name of an unmatched one with its slug, and carries its own as `NewName` until it is written.
 */
export function followStepRenames(
  selected: readonly Resource[],
  destination: Space,
  isShielded: (name: string) => boolean,
): readonly Resource[] {
  const formerNames = new Map<string, string>();
  const paired = selected.map((resource) => {
    const existing = resource.kind === 'steps' ? destination.get(resource)?.body : undefined;
    if (!existing) return resource;
    const pairStep = pairer(asObjects(resource.body.Steps), asObjects(existing.Steps), isShielded);
    const pairAction = pairer(actionsOf(resource.body), actionsOf(existing), isShielded);
    const Steps = asObjects(resource.body.Steps).map((step) => ({
      ...pairStep(step),
      Actions: asObjects(step.Actions).map(pairAction),
    }));
    for (const { Name, NewName } of actionsOf({ Steps }).filter((action) => action.NewName)) {
      const reference: Reference = { $ref: 'steps', name: asText(NewName), runbook: resource.name };
      formerNames.set(referenceKey(reference, projectOf(resource)), asText(Name));
    }
    return { ...resource, body: { ...resource.body, Steps } };
  });
  if (formerNames.size === 0) return paired;

  return paired.map((resource) => ({
    ...resource,
    body: mapReferences(resource.body, (reference) => {
      const name = formerNames.get(referenceKey({ ...reference, package: undefined }, projectOf(resource)));
      return name ? { ...reference, name } : reference;
    }),
  }));
}

function pairer(
  source: JsonObject[],
  existing: JsonObject[],
  isShielded: (name: string) => boolean,
): (member: JsonObject) => JsonObject {
  const [sourceNames, existingNames] = [new Set(source.map(byName)), new Set(existing.map(byName))];
  const unmatched = existing.filter(
    (member) => member.Slug && !sourceNames.has(byName(member)) && !isShielded(asText(member.Name)),
  );
  return (member) => {
    const name = asText(member.Name);
    const former =
      existingNames.has(nameKey(name)) || isShielded(name)
        ? undefined
        : unmatched.find(({ Slug }) => Slug === member.Slug);
    return former ? { ...member, Name: former.Name, NewName: name } : member;
  };
}
