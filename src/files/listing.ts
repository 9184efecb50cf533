import { readdir, readFile } from 'node:fs/promises';
import { join, posix } from 'node:path';
import { UserError } from '../model/errors.js';
import { nameKey } from '../model/names.js';
import { isKind } from '../model/vocabulary.js';
import { MANIFEST } from './format.js';

export const ifPresent = <Value>(reading: Promise<Value>): Promise<Value | undefined> =>
  reading.catch((error: NodeJS.ErrnoException) => {
    if (error.code === 'ENOENT' || error.code === 'ENOTDIR') return undefined;
    throw new UserError(
      `Cannot read ${error.path ?? 'a file of the folder'} (${error.code}). Check that it is a file, and its permissions.`,
    );
  });

/**
 * Every YAML file in a kind's folder, and any other that looks like a resource: one that was moved or misfiled must
 * not go unread, or a mirror would take its resource for deleted.
 */
export async function resourceFilesIn(folder: string, path = ''): Promise<string[]> {
  const entries = (await ifPresent(readdir(join(folder, path), { withFileTypes: true }))) ?? [];
  // Another export may lie inside this one's folder.
  if (path && entries.some(({ name }) => name === MANIFEST)) return [];
  const found: string[] = [];
  for (const entry of entries.filter(({ name }) => !name.startsWith('.') && name !== 'node_modules')) {
    const inner = posix.join(path, entry.name);
    const isOurs = isKind(nameKey(inner.split('/')[0] ?? ''));
    if (isOurs && entry.isSymbolicLink())
      throw new UserError(`${join(folder, inner)} is a link, and links are not followed. Put the file itself there.`);
    if (entry.isDirectory()) found.push(...(await resourceFilesIn(folder, inner)));
    else if (entry.isFile() && /\.ya?ml$/i.test(inner) && (isOurs || (await looksLikeResource(join(folder, inner)))))
      found.push(inner);
  }
  return found;
}

async function looksLikeResource(path: string): Promise<boolean> {
  const text = (await readFile(path, 'latin1')).replaceAll('\0', '');
  return /formatVersion:/.test(text) && /^kind:/m.test(text);
}
