import { createHash } from 'node:crypto';
import { nameKey } from '../model/names.js';
import type { Address, ResourceKind } from '../model/resource.js';

const LONGEST_NAME = 48;
const RESERVED_ON_WINDOWS = /^(con|prn|aux|nul|com\d|lpt\d)$/;

/** The kinds that can have parts get a folder each, with their own file in it under this name. */
const OWN_FILE: Partial<Record<ResourceKind, string>> = {
  projects: 'project',
  tenants: 'tenant',
  teams: 'team',
  'variable-sets': 'variable-set',
  'step-templates': 'step-template',
};

/**
 * A file name that is safe on Linux, macOS and Windows, and that depends on nothing but the name.
 * Plain words are joined by dashes. Any other name could then meet another, so it gains a mark of its own.
 */
function fileName(name: string): string {
  const key = nameKey(name);
  const words =
    key
      .normalize('NFKD')
      .replace(/\p{M}/gu, '')
      .match(/[a-z0-9]+/g) ?? [];
  const slug = words.join('-').slice(0, LONGEST_NAME);
  const isFaithful = key === slug.replaceAll('-', ' ') && slug !== '' && !RESERVED_ON_WINDOWS.test(slug);
  return isFaithful ? slug : `${slug}_${createHash('sha256').update(key).digest('hex').slice(0, 8)}`;
}

export function pathOf({ kind, name, owner }: Address): string {
  if (!owner)
    return OWN_FILE[kind] ? `${kind}/${fileName(name)}/${OWN_FILE[kind]}.yaml` : `${kind}/${fileName(name)}.yaml`;
  const folder = `${owner.kind}/${fileName(owner.name)}`;
  if (kind === 'steps') return name ? `${folder}/runbook-processes/${fileName(name)}.yaml` : `${folder}/process.yaml`;
  return name ? `${folder}/${kind}/${fileName(name)}.yaml` : `${folder}/${kind}.yaml`;
}
