import { type Doc, fold } from './document.js';
import { demand } from './refusal.js';
import { type Context, reachOf } from './router.js';

/** The rows of a table that `ids` names, or all of them. */
export function selected({ store, query }: Context, table: string): Doc[] {
  if (!query.ids) return store.table(table).all();
  return [...new Set(query.ids.split(','))].flatMap((id) => store.table(table).get(id) ?? []);
}

/** Lists are trimmed, without an error, to what the caller may see (OctopusDeploy/Issues#10143; else unverified). */
export function visible(context: Context, permission: string | undefined, table: string, rows: Doc[]): Doc[] {
  context.account.need(permission);
  return rows.filter((row) => context.account.may(permission, reachOf(context, table, row)));
}

/** `partialName` is a substring match, and so is `name` (OctopusDeploy/Issues#9507). */
export function matchingName({ query }: Context, rows: Doc[]): Doc[] {
  const part = query.partialname ?? query.name;
  return part ? rows.filter((row) => fold(row.Name).includes(fold(part))) : rows;
}

/** The paged envelope, with the default size of 30 (swagger 2026.1). */
export function page({ query, server, path }: Context, rows: Doc[], defaultTake = 30): Doc {
  const skip = Number(query.skip ?? 0);
  const asked = Number(query.take ?? defaultTake);
  demand(
    [skip, asked].every((value) => Number.isInteger(value) && value >= 0 && value < 2 ** 31),
    'skip and take must be whole numbers from 0 to 2147483647.',
  );
  const take = Math.min(asked, server.options.maxTake);
  const pages = Math.max(1, Math.ceil(rows.length / (take || 1)));
  const link = (from: number) =>
    `${server.options.subPath}${path}?${new URLSearchParams({ ...query, skip: `${from}`, take: `${take}` })}`;
  return {
    TotalResults: rows.length,
    ItemsPerPage: take,
    NumberOfPages: pages,
    LastPageNumber: pages - 1,
    Items: rows.slice(skip, skip + take),
    Links: { Self: link(skip), ...(skip + take < rows.length && { 'Page.Next': link(skip + take) }) },
  };
}
