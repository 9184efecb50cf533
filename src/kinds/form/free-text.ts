import type { Reference, ReferenceList, SplicedText } from '../../model/reference.js';

type LookUp = (text: string) => Reference | undefined;

const LONGEST_ID = 200;
const WORD_LIST = /^[\w\s,#{}.:/-]+$/;
const JSON_STRING = /"[^"\\]*(?:\\.[^"\\]*)*"/g;
const QUOTED_WORD = /(?<=")[\w-]+(?=\\*")/g;

/** Finds the IDs in a text: the whole of it, the items of a comma list, or the strings of JSON. All else is prose. */
export function findReferences(text: string, lookUp: LookUp): string | Reference | ReferenceList | SplicedText {
  if (!text.includes('-')) return text;
  const whole = text.length <= LONGEST_ID ? lookUp(text) : undefined;
  if (whole) return whole;
  if (isJson(text)) return splice(text, lookUp);
  if (!text.includes(',') || !WORD_LIST.test(text)) return text;
  const items = text.split(',').map((item) => lookUp(item.trim()) ?? item.trim());
  const isProse = items.some((item) => typeof item === 'string' && /\s/.test(item) && !item.includes('#{'));
  return isProse || items.every((item) => typeof item === 'string') ? text : { $list: items };
}

function isJson(text: string): boolean {
  if (!/^\s*[[{]/.test(text)) return false;
  // Octopus lets an expression stand where JSON wants a value.
  return [text, text.replace(/#\{[^{}"]*\}/g, '0')].some((candidate) => {
    try {
      JSON.parse(candidate);
      return true;
    } catch {
      return false;
    }
  });
}

/** Cuts the text around its IDs, so that every other character survives as it was typed. */
function splice(text: string, lookUp: LookUp): string | SplicedText {
  const pieces: (string | Reference)[] = [];
  let position = 0;
  for (const { 0: literal, index: start } of text.matchAll(JSON_STRING)) {
    const holdsJson = /^"[[{]/.test(literal);
    for (const { 0: word, index: offset } of literal.matchAll(QUOTED_WORD)) {
      const reference = holdsJson || word.length === literal.length - 2 ? lookUp(word) : undefined;
      if (!reference) continue;
      pieces.push(text.slice(position, start + offset), reference);
      position = start + offset + word.length;
    }
  }
  return pieces.length === 0 ? text : { $text: [...pieces, text.slice(position)] };
}

const ID_FAMILIES =
  'Accounts|ActionTemplates|Certificates|Channels|Environments|Feeds|GitCredentials|LibraryVariableSets|Lifecycles|' +
  'MachinePolicies|Machines|ProjectGroups|Projects|Proxies|Proxys|Runbooks|Spaces|Teams|Tenants|WorkerPools|Workers';
const ID_LIKE = new RegExp(`(?<=^|,\\s?|")(?:${ID_FAMILIES})-\\d+(?=$|,|")`, 'g');

/** What looks like an ID in a text in which none was found: most likely the ID of something deleted. */
export function strayIds(text: string): string[] {
  const found = text.includes('-') ? text.match(ID_LIKE) : null;
  return found && (WORD_LIST.test(text) || isJson(text)) ? found : [];
}
