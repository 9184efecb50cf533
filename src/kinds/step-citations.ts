import { asText, isObject, type Json } from '../model/json.js';
import { isReference, type Reference } from '../model/reference.js';

/** The steps that a value names, and the packages of those steps that rules, release settings and feed triggers name. */
export function citationsIn(value: Json | undefined): Reference[] {
  if (isReference(value)) return value.$ref === 'steps' ? [value] : [];
  if (typeof value !== 'object' || value === null) return [];
  const step = isObject(value) ? (value.DeploymentAction ?? value.DeploymentActionSlug) : undefined;
  const namesPackage = isObject(value) && 'PackageReference' in value && !isReference(value.PackageReference);
  const cited = isReference(step) && namesPackage ? [{ ...step, package: asText(value.PackageReference) }] : [];
  return [...cited, ...Object.values(value).flatMap(citationsIn)];
}
