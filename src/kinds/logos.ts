import { type KindDefinition, viewAndEdit } from './definition.js';

/** The `Icon`, or the `Image` as Base64, of a project, tenant or step template. Its owner's permissions govern it. */
export const logos: KindDefinition = {
  noun: 'logo',
  permissions: viewAndEdit('', ''),
  shape: { bag: true },
};
