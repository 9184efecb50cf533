import type { Item, Subject } from '../../model/result.js';
import { diffLines } from '../diff.js';
import { kindTitle, whereabouts } from '../wording.js';
import { bold, fenced, link, text } from './markdown.js';

/** Keeps a row small enough to be left out whole when room is short. */
const ITEMS_PER_ROW = 40;

/** An item in full: its kind, its name linked to the destination, and where it is. */
export const mention = (subject: Subject & { url?: string }): string =>
  `${text(kindTitle(subject.kind))} ${bold(link(subject.name, subject.url))} ${text(whereabouts(subject))}`.trim();

export const inRows = (items: Item[]): Item[][] =>
  Array.from({ length: Math.ceil(items.length / ITEMS_PER_ROW) }, (_, row) =>
    items.slice(row * ITEMS_PER_ROW, (row + 1) * ITEMS_PER_ROW),
  );

export const diffsOf = (items: Item[]): (() => string)[] =>
  items.flatMap(({ changes = [], ...item }) =>
    changes.length > 0 ? [() => `${mention(item)}\n${fenced(diffLines(changes), 'diff')}\n\n`] : [],
  );
