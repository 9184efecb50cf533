import { createHash } from 'node:crypto';

/** A file. One without `data` stands for `size` synthetic bytes. */
export interface FileContent {
  name: string;
  contentType: string;
  size: number;
  sha1: string;
  data?: Buffer;
}

const BLOCK = Buffer.alloc(1 << 20, 'synthetic package content \xff\x00', 'latin1');
/** Larger uploads are hashed and discarded. */
const MAX_KEPT_BYTES = 8 << 20;

export function* chunksOf({ data, size }: Pick<FileContent, 'data' | 'size'>): Generator<Buffer> {
  if (data) yield data;
  else for (let sent = 0; sent < size; sent += BLOCK.length) yield BLOCK.subarray(0, size - sent);
}

/** A file with the given content, or with that many synthetic bytes. */
export function fileOf(name: string, content: Buffer | string | number, contentType = 'application/octet-stream') {
  const data = typeof content === 'number' ? undefined : Buffer.from(content);
  const size = data?.length ?? Number(content);
  const hash = createHash('sha1');
  for (const chunk of chunksOf({ data, size })) hash.update(chunk);
  return { name, contentType, size, data, sha1: hash.digest('hex') };
}

export async function receiveFile(name: string, contentType: string, stream: AsyncIterable<Buffer>) {
  const hash = createHash('sha1');
  const kept: Buffer[] = [];
  let size = 0;
  for await (const chunk of stream) {
    hash.update(chunk);
    size += chunk.length;
    if (size <= MAX_KEPT_BYTES) kept.push(chunk);
  }
  const data = size <= MAX_KEPT_BYTES ? Buffer.concat(kept) : undefined;
  return { name, contentType, size, data, sha1: hash.digest('hex') };
}
