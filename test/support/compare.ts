import type { Doc } from '../simulator/index.js';

const isBlank = (value: Doc) =>
  value === undefined ||
  value === null ||
  value === '' ||
  (typeof value === 'object' && Object.values(value).every(isBlank));

/**
 * Where two views (or parts of them) differ, as lines such as `projects/Web/steps/0/Name: "A" ≠ "B"`.
 * Blank values are all alike. Secrets cannot be copied, so they count as equal unless `secrets` is set.
 */
export function differences(left: Doc, right: Doc, options: { secrets?: boolean; ignore?: RegExp } = {}): string[] {
  const walk = (a: Doc, b: Doc, path: string): string[] => {
    if (a === b || options.ignore?.test(path)) return [];
    if (!options.secrets && a?.secret !== undefined && b?.secret !== undefined) return [];
    if (typeof a !== 'object' || typeof b !== 'object' || a === null || b === null) {
      return isBlank(a) && isBlank(b) ? [] : [`${path}: ${brief(a)} ≠ ${brief(b)}`];
    }
    const keys = new Set([...Object.keys(a), ...Object.keys(b)]);
    return [...keys].flatMap((key) => walk(a[key], b[key], path ? `${path}/${key}` : key));
  };
  return walk(left, right, '');
}

const brief = (value: Doc) => JSON.stringify(value)?.slice(0, 200) ?? 'nothing';

/** Every stored secret in a view, by its path. */
export function secretsIn(view: Doc, path = ''): Record<string, string> {
  if (typeof view !== 'object' || view === null) return {};
  if (typeof view.secret === 'string') return { [path]: view.secret };
  const found = Object.entries<Doc>(view).map(([key, value]) => {
    const step = Array.isArray(view) ? labelOf(value, key) : key;
    return secretsIn(value, path ? `${path}/${step}` : step);
  });
  return Object.assign({}, ...found);
}

// List entries go by what they are, not by position, which changes when others are added.
function labelOf(entry: Doc, position: string): string {
  if (entry?.owner) return [entry.owner, entry.name, entry.environment].filter(Boolean).join('/');
  return entry?.Name ? `${entry.Name}${scopeOf(entry)}` : position;
}

function scopeOf({ Scope = {} }: Doc): string {
  const scopes = Object.entries<string[]>(Scope).sort(([a], [b]) => SCOPE_ORDER.indexOf(a) - SCOPE_ORDER.indexOf(b));
  return scopes.length > 0 ? ` [${scopes.map(([, names]) => names.join(', ')).join('; ')}]` : '';
}

const SCOPE_ORDER = ['Environment', 'Machine', 'Role', 'TenantTag', 'Channel', 'Action', 'ProcessOwner'];

/** The variables of a view's project or set as lines: `Db=low [Development, Test; Deploy]`, `Key=secret(abc)`. */
export const variableLines = ({ variables }: Doc): string[] =>
  variables.map((variable) => {
    const value = variable.IsSensitive ? `secret(${variable.Value?.secret ?? ''})` : (variable.Value ?? '');
    return `${variable.Name}=${value}${scopeOf(variable)}`;
  });

/** The names of the steps of a view's project or runbook, in order. */
export const stepNames = ({ steps }: Doc): string[] => steps.map((step) => step.Name);
