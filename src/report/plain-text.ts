const LINE_BREAK = /\r\n|[\n\r\u0085\u2028\u2029]/;

/** Control characters other than the tab, and the marks that make text display in another order than it is stored. */
const UNPRINTABLE = /(?!\t)[\p{Cc}\u202a-\u202e\u2066-\u2069]/gu;

export const splitLines = (text: string): string[] => text.split(LINE_BREAK);

/** One line in which every character can be seen. */
export const printable = (text: string): string =>
  splitLines(text)
    .join(' ')
    .replace(UNPRINTABLE, (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`);

/**
 * One line that neither a terminal nor a build agent takes for a command. GitHub's runner obeys `::` at the start of a
 * line and `##[` anywhere in it; others obey `##teamcity[` or `##vso[`.
 */
export const plainLine = (text: string): string =>
  printable(text)
    .replace(/^(\s*):(?=:)/, '$1: ')
    .replace(/(##[a-z]*)\[/gi, '$1 [');

export const plainLines = (text: string): string => splitLines(text).map(plainLine).join('\n');

/** Shortens text without splitting a surrogate pair. */
export const clip = (text: string, length: number): string =>
  text.length <= length ? text : `${text.slice(0, length - 1).replace(/[\ud800-\udbff]$/, '')}…`;
