import { asObjects, asText, type JsonObject } from '../model/json.js';
import { variableTemplates } from './common-shapes.js';
import { type KindDefinition, permissionsNamed } from './definition.js';
import { locals } from './form/shape.js';

// Variable sets and script modules are one collection in Octopus, told apart by ContentType.
const librarySet = { route: 'libraryvariablesets', permissions: permissionsNamed('LibraryVariableSet') };
const setFields = locals('VariableSetId', 'Version', 'ContentType');

export const variableSets: KindDefinition = {
  ...librarySet,
  noun: 'variable set',
  page: (id) => `library/variables/${id}`,
  shape: {
    fields: { ...setFields, Templates: variableTemplates },
    defaults: { ContentType: 'Variables', Templates: [] },
  },
};

export const scriptModules: KindDefinition = {
  ...librarySet,
  noun: 'script module',
  page: (id) => `library/scripts/${id}`,
  shape: { fields: { ...setFields, ...locals('Templates') }, defaults: { ContentType: 'ScriptModule' } },
};

/** Octopus keeps a module's text in variables named after the module. The portable form has them as plain fields. */
export const MODULE_VARIABLES = { Script: 'Octopus.Script.Module[', Language: 'Octopus.Script.Module.Language[' };

export function moduleFields(variableSet: JsonObject): JsonObject {
  const textOf = (prefix: string): string | null =>
    asText(asObjects(variableSet.Variables).find(({ Name }) => asText(Name).startsWith(prefix))?.Value) || null;
  return { Language: textOf(MODULE_VARIABLES.Language), Script: textOf(MODULE_VARIABLES.Script) };
}
