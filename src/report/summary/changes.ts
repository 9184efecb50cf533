/** The sections that tell what was done. */
import { compareText } from '../../model/names.js';
import type { Item, RunResult } from '../../model/result.js';
import { KINDS, OUTCOMES, PARTS } from '../../model/vocabulary.js';
import { byProject, groupBy } from '../grouping.js';
import { type Counts, countChanges, tally, withOutcome } from '../outcomes.js';
import { capitalise, describeCounts, formatNumber, kindTitle, outcomeLabel, qualifier } from '../wording.js';
import type { Block, Row, Section } from './fit.js';
import { diffsOf, inRows } from './items.js';
import { bold, CLOSE_FOLD, html, link, openFold, tableRow, text } from './markdown.js';

/** With more groups than this, the reader gets their totals and opens those of interest. */
const MAX_OPEN_GROUPS = 4;

const KIND_ORDER: readonly string[] = [...KINDS, ...PARTS];

export function changes(result: RunResult): Section {
  const items = withOutcome(result.items, 'created', 'updated');
  const groups = [...byProject(items)].sort(([a = ''], [b = '']) => compareText(a.toLowerCase(), b.toLowerCase()));
  const isOpen = groups.length <= MAX_OPEN_GROUPS;
  return {
    heading: `📦 ${result.dryRun ? 'Planned changes' : 'Changes'} (${formatNumber(items.length)})`,
    priority: 7,
    blocks: groups.map(([project, members]): Block => {
      const title = project === undefined ? '<b>Shared resources</b>' : `Project <b>${html(project)}</b>`;
      const fold = openFold(`${title} · ${describeCounts(tally(members), result)}`, isOpen);
      return {
        open: fold + tableRow(['Change', 'Kind', 'Names']) + tableRow([':--', ':--', ':--']),
        rows: rowsByKind(members, result),
        diffs: diffsOf(members),
        close: CLOSE_FOLD,
      };
    }),
  };
}

/** A row for each outcome and kind, and outside projects for each owner too. */
function rowsByKind(items: Item[], result: RunResult): Row[] {
  const otherOwner = (item: Item): string | undefined => (item.ownerKind === 'projects' ? undefined : item.owner);
  const sorted = items.toSorted((a, b) => KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind));
  return groupBy(sorted, (item) => [item.outcome, item.kind, otherOwner(item)]).flatMap((group) => {
    const [first] = group;
    const owner = otherOwner(first);
    const change = `${first.outcome === 'created' ? '🟢' : '🟡'} ${capitalise(outcomeLabel(first.outcome, result))}`;
    const kind = text(kindTitle(first.kind, group.length) + (owner ? ` of ${owner}` : ''));
    return inRows(group).map((row) => ({
      markdown: tableRow([change.replaceAll(' ', '\u00a0'), kind, row.map(nameOf).join(' · ')]),
      count: row.length,
    }));
  });
}

const nameOf = (item: Item): string => `${link(item.name, item.url)} ${text(qualifier(item))}`.trim();

export function children(result: RunResult): Section {
  const projects = byProject(result.items);
  const rows = (result.children ?? [])
    .map((name) => {
      const items = projects.get(name) ?? [];
      return { name, counts: tally(items), url: items.find((item) => item.kind === 'projects')?.url };
    })
    .sort((a, b) => Math.sign(b.counts.errored) - Math.sign(a.counts.errored))
    .map(({ name, counts, url }) => {
      const numbers = OUTCOMES.map((outcome) => (counts[outcome] > 0 ? formatNumber(counts[outcome]) : ''));
      return { markdown: tableRow([bold(link(name, url)), childStatus(counts, result), ...numbers]), count: 1 };
    });
  const labels = OUTCOMES.map((outcome) => capitalise(outcomeLabel(outcome, result)));
  const open = tableRow(['Child', 'Result', ...labels]) + tableRow([':--', ':--', ...OUTCOMES.map(() => '--:')]);
  return { heading: `🧩 Child projects (${formatNumber(rows.length)})`, priority: 5, blocks: [{ open, rows }] };
}

function childStatus(counts: Counts, { dryRun, failure }: RunResult): string {
  if (counts.errored > 0) return '❌ Failed';
  if (failure) return '⏹️ Interrupted';
  if (countChanges(counts) > 0) return dryRun ? '📋 Would change' : '✅ Synced';
  return counts.skipped > 0 ? '⏭️ Not changed' : '✅ Up to date';
}
