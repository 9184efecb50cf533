/** The server's base address out of whatever was pasted, or undefined when that is no web address. */
export function tidyUrl(typed: string): string | undefined {
  const bare = typed.trim().replace(/,$/, '');
  const text = bare.includes('://') ? bare : `https://${bare}`;
  if (/\s/.test(text.replace(/#.*/, '')) || /^https:\/\/(https?[:/]|api-[a-z0-9]+$)/i.test(text)) return undefined;
  if (!URL.canParse(text)) return undefined;
  const { protocol, username, password, origin, pathname } = new URL(text);
  if (!['http:', 'https:'].includes(protocol) || username || password) return undefined;
  const steps = pathname.split('/').filter(Boolean);
  return [origin, ...steps].join('/').replace(/(?<!\/)\/(app|api(\/Spaces-\d+)?)$/i, '');
}

/** Takes tidied addresses. Two names for one machine count as two servers, so a credential goes only where it was meant. */
export const sameServer = (a: string | undefined, b: string | undefined): boolean =>
  a !== undefined && a.toLowerCase() === b?.toLowerCase();
