/** `*` and `?`, as Octopus takes them in OIDC subjects and protected branch names (octopus.com/docs). */
export function matchesWildcard(pattern: string, text: string): boolean {
  const source = pattern
    .replace(/[.+^${}()|[\]\\]/g, '\\$&')
    .replaceAll('?', '.')
    .replaceAll('*', '.*');
  return new RegExp(`^${source}$`).test(text);
}
