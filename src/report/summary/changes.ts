/** The sections that tell what was done. */
import { compareText, nameKey } from '../../model/names.js';
import type { Item, RunResult } from '../../model/result.js';
import { KINDS, OUTCOMES, PARTS } from '../../model/vocabulary.js';
import { byProject, groupBy } from '../grouping.js';
import { type Counts, countChanges, tally, withOutcome } from '../outcomes.js';
import {
  capitalise,
  describeCounts,
  formatNumber,
  kindTitle,
  outcomeLabel,
  qualifier,
  whereabouts,
} from '../wording.js';
import type { Block, Row, Section } from './fit.js';
import { diffsOf, inRows } from './items.js';
import { bold, CLOSE_FOLD, html, link, openFold, tableRow, text } from './markdown.js';

/** Beyond these, the reader gets a group's totals and opens it if it is of interest. */
const MAX_OPEN_GROUPS = 6;
const MAX_OPEN_ROWS = 10;

const KIND_ORDER: readonly string[] = [...KINDS, ...PARTS];

export function changes(result: RunResult): Section {
  const items = withOutcome(result.items, 'created', 'updated');
  const groups = [...byProject(items)].sort(([a], [b]) => compareProjects(a, b));
  return {
    heading: `📦 ${result.dryRun ? 'Planned changes' : 'Changes'} (${formatNumber(items.length)})`,
    priority: 7,
    blocks: groups.map(([project, members]): Block => {
      const rows = rowsByKind(members, result);
      const title = project === undefined ? '<b>Shared resources</b>' : `Project <b>${html(project)}</b>`;
      const isOpen = groups.length === 1 || (groups.length <= MAX_OPEN_GROUPS && rows.length <= MAX_OPEN_ROWS);
      const fold = openFold(`${title} · ${describeCounts(tally(members), result)}`, isOpen);
      return {
        open: fold + tableRow(['Change', 'Kind', 'Names']) + tableRow([':--', ':--', ':--']),
        rows,
        diffs: diffsOf(members),
        close: CLOSE_FOLD,
      };
    }),
  };
}

/** By name, with what belongs to no project last. */
const compareProjects = (a: string | undefined, b: string | undefined): number =>
  a === undefined ? 1 : b === undefined ? -1 : compareText(nameKey(a), nameKey(b));

function rowsByKind(items: Item[], result: RunResult): Row[] {
  const sorted = items.toSorted((a, b) => KIND_ORDER.indexOf(a.kind) - KIND_ORDER.indexOf(b.kind));
  return groupBy(sorted, (item) => [item.outcome, item.kind, item.runbook]).flatMap((group) => {
    const [{ outcome, kind, runbook, url }] = group;
    const change = `${outcome === 'created' ? '🟢' : '🟡'} ${capitalise(outcomeLabel(outcome, result))}`;
    // A project's steps or variables share one page. Linking it once leaves room for several times as many names.
    const sharedUrl = group.length > 1 && group.every((item) => item.url === url) ? url : undefined;
    const nameOf = (item: Item): string => {
      const suffix = item.ownerKind === 'projects' ? qualifier({ scope: item.scope }) : whereabouts(item);
      return `${link(item.name, sharedUrl ? undefined : item.url)} ${text(suffix)}`.trim();
    };
    const title = kindTitle(kind, group.length) + qualifier({ runbook });
    const labels = [change.replaceAll(' ', '\u00a0'), link(title, sharedUrl)];
    return inRows(group).map((row) => ({
      markdown: tableRow([...labels, row.map(nameOf).join(' · ')]),
      count: row.length,
    }));
  });
}

export function children(result: RunResult): Section {
  const projects = byProject(result.items);
  const rows = (result.children ?? [])
    .map((name) => {
      const items = projects.get(name) ?? [];
      return { name, counts: tally(items), url: items.find((item) => item.url)?.url };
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
