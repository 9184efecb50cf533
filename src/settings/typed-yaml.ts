/** The gap between what people type and what YAML allows. Closing it keeps every line at its number. */
import { Lexer } from 'yaml';

/** Stands in for a `*` while the text is parsed, so that YAML does not take the pattern `*Api` for an alias. */
const STAR = '\uF8FE';

const LINE_BREAK = /\r?\n|\r/;

const LIKELY_CAUSES: [line: RegExp, hint: string][] = [
  [/^\s*```/, ' Remove the Markdown fence.'],
  [/^\s*\/[/*]/, ' A comment starts with #.'],
  [/^ *\t/, ' This line is indented by a tab: use tabs or spaces throughout.'],
];

export const toStrictYaml = (typed: string): string => hideStars(tidyWhitespace(typed));

export const restoreStars = (scalar: string): string => scalar.replaceAll(STAR, '*');

/** A sentence to append to a problem on this line, or nothing. */
export function likelyCause(typed: string, line: number): string {
  const text = typed.split(LINE_BREAK)[line - 1] ?? '';
  return LIKELY_CAUSES.find(([shape]) => shape.test(text))?.[1] ?? '';
}

function tidyWhitespace(typed: string): string {
  const lines = typed
    .replace(/^\uFEFF/, '')
    .split(LINE_BREAK)
    .map((line) => line.replace(/^[\s-]+|:\u00A0/g, (gap) => gap.replaceAll('\u00A0', ' ')));
  // Among lines that are indented by spaces, a tab means one level of theirs.
  const level = lines.reduce((least, line) => Math.min(least, /^ +(?=[^\s#])/.exec(line)?.[0].length ?? least), 4);
  return lines
    .map((line) => line.replace(/^[ \t]+/, (indent) => indent.replaceAll('\t', ' '.repeat(level))))
    .join('\n');
}

function hideStars(text: string): string {
  const tokens = text.includes('&') ? [...new Lexer().lex(text)] : [];
  const anchors = new Set(tokens.filter((token) => token.startsWith('&')));
  return text.replace(/\*([^\s,[\]{}]*)/g, (typed, name) =>
    anchors.has(`&${name}`) ? typed : typed.replaceAll('*', STAR),
  );
}
