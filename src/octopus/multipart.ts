import { randomUUID } from 'node:crypto';
import type { Content } from './sender.js';

export interface Upload {
  name: string;
  contentType: string;
  size?: number;
  /** Called afresh for each try. */
  open: () => Promise<AsyncIterable<Uint8Array>>;
}

/** A form with one file, streamed. If the file fails, the closing boundary is never sent and nothing is stored. */
export async function openMultipart(file: Upload): Promise<Content> {
  const boundary = `spacesync-${randomUUID()}`;
  const head = Buffer.from(
    `--${boundary}\r\n` +
      `Content-Disposition: form-data; name="file"; filename="${escapeHeader(file.name)}"\r\n` +
      `Content-Type: ${file.contentType.replace(/[\r\n]/g, '')}\r\n\r\n`,
  );
  const tail = Buffer.from(`\r\n--${boundary}--\r\n`);

  const chunks = (await file.open())[Symbol.asyncIterator]();
  // A generator that was never started cannot be closed, and would leave its download open. Its error is for `body`.
  const first = chunks.next();
  first.catch(() => {});

  async function* body(): AsyncIterable<Uint8Array> {
    yield head;
    for (let chunk = await first; !chunk.done; chunk = await chunks.next()) yield chunk.value;
    yield tail;
  }

  return {
    body: body(),
    headers: {
      'content-type': `multipart/form-data; boundary=${boundary}`,
      ...(file.size !== undefined && { 'content-length': String(head.length + file.size + tail.length) }),
    },
    close: () => void chunks.return?.().catch(() => {}),
  };
}

const escapeHeader = (text: string): string => text.replace(/["\\\r\n]/g, encodeURIComponent);
