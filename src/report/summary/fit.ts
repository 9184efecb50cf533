/**
 * Fits the summary into a number of bytes, since GitHub drops one that is too long altogether.
 *
 * A section is a heading over blocks. A block is a list, table or fold of rows, with the diffs of its items below them.
 * Rows get room first, the most urgent section before the others; diffs share what is left. Only whole rows and diffs
 * are left out, so the Markdown is always well formed, and each section says what it lost.
 */
import { plural } from '../wording.js';

export interface Row {
  markdown: string;
  /** How many items it shows. */
  count: number;
}

export interface Block {
  open?: string;
  rows: Row[];
  /** Worked out only while there is room to show them. */
  diffs?: (() => string)[];
  close?: string;
}

export interface Section {
  heading: string;
  /** The lowest number is served first. */
  priority: number;
  blocks: Block[];
}

/** Kept free in each section for its heading and for the note of what was left out. */
const RESERVE = 300;

const sum = (numbers: number[]): number => numbers.reduce((total, value) => total + value, 0);
const size = (text = ''): number => Buffer.byteLength(text);
const frameSize = (block: Block): number => size(block.open) + size(block.close) + 2;
const rowsOf = (blocks: Block[]): Row[] => blocks.flatMap((block) => block.rows);
const sizeOf = (blocks: Block[]): number =>
  sum(blocks.map(frameSize)) + sum(rowsOf(blocks).map((row) => size(row.markdown)));

export function fit(allSections: Section[], maxBytes: number): string {
  const sections = allSections.filter((section) => rowsOf(section.blocks).length > 0);
  const drafts = sections.map((section) => ({ section, blocks: [] as Block[], diffs: new Map<Block, string[]>() }));
  const byPriority = drafts.toSorted((a, b) => a.section.priority - b.section.priority);
  let room = maxBytes - RESERVE * sections.length;

  for (const [index, draft] of byPriority.entries()) {
    // A flood of one kind of problem still leaves a third of the room to the sections after it.
    const neededLater = sum(byPriority.slice(index + 1).map(({ section }) => sizeOf(section.blocks)));
    draft.blocks = firstRows(draft.section.blocks, room - Math.min(neededLater, room / 3));
    room -= sizeOf(draft.blocks);
  }
  for (const draft of byPriority) {
    for (const block of draft.blocks) {
      const diffs: string[] = [];
      for (const render of block.diffs ?? []) {
        if (room <= 0) break;
        const diff = render();
        room -= size(diff);
        if (room >= 0) diffs.push(diff);
      }
      draft.diffs.set(block, diffs);
    }
  }
  return drafts.map(({ section, blocks, diffs }) => renderSection(section, blocks, diffs)).join('');
}

function firstRows(blocks: Block[], maxBytes: number): Block[] {
  const kept: Block[] = [];
  let room = maxBytes;
  for (const block of blocks) {
    room -= frameSize(block);
    const rows: Row[] = [];
    for (const row of block.rows) {
      room -= size(row.markdown);
      if (room >= 0) rows.push(row);
    }
    if (rows.length > 0) kept.push({ ...block, rows });
  }
  return kept;
}

function renderSection(section: Section, kept: Block[], diffs: Map<Block, string[]>): string {
  const body = kept.map((block) => {
    const rows = block.rows.map((row) => row.markdown).join('');
    return `${block.open ?? ''}${rows}\n${diffs.get(block)?.join('') ?? ''}${block.close ?? ''}`;
  });
  const countItems = (blocks: Block[]): number => sum(rowsOf(blocks).map((row) => row.count));
  const lostItems = countItems(section.blocks) - countItems(kept);
  const lostDiffs =
    sum(section.blocks.map((block) => block.diffs?.length ?? 0)) - sum([...diffs.values()].map((all) => all.length));
  const lost = [lostItems > 0 && plural(lostItems, 'more item'), lostDiffs > 0 && plural(lostDiffs, 'diff')];
  const what = lost.filter(Boolean).join(' and ');
  const note = what && `> ✂️ ${what} did not fit here. The JSON report has everything.\n\n`;
  return `### ${section.heading}\n\n${body.join('')}${note}`;
}
