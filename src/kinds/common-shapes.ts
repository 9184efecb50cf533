import { asText } from '../model/json.js';
import { byName, freeForm, LOCAL, refersTo, type Shape } from './form/shape.js';

/** Who may use an account or certificate, or deploy to a target. */
export const infrastructureScopes: Record<string, Shape> = {
  EnvironmentIds: refersTo('environments', 'infrastructure-environment'),
  TenantIds: refersTo('tenants', 'infrastructure-tenant'),
  TenantTags: refersTo('tags', 'infrastructure-tenant-tag'),
};

/** Tags that describe their bearer and restrict nothing. */
export const labels: Shape = refersTo('tags', 'optional');

export const parameters: Shape = {
  key: byName,
  label: (parameter) => `parameters/${asText(parameter.Name)}`,
  fields: { DefaultValue: freeForm('required'), DisplaySettings: { bag: true } },
  defaults: { Label: null, HelpText: null, DefaultValue: null, DisplaySettings: {} },
};

/** Tenants' values hang on the IDs of these, so none is ever removed. */
export const variableTemplates: Shape = {
  ...parameters,
  additive: true,
  label: (template) => `templates/${asText(template.Name)}`,
};

export const projectPart: Record<string, Shape> = { ProjectId: LOCAL };

/** Names one of a step's packages, as channel rules and release settings do. */
export const stepPackage = (need: 'required' | 'limit'): Shape => ({
  fields: { DeploymentAction: refersTo('steps', need, { by: 'name' }), PackageReference: freeForm(need) },
});

export const stepBySlug: Shape = { fields: { DeploymentActionSlug: refersTo('steps', 'limit', { by: 'slug' }) } };
