import { type IncomingMessage, type ServerResponse, STATUS_CODES } from 'node:http';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';

import { gzipSync } from 'node:zlib';
import Busboy from '@fastify/busboy';
import type { Doc } from './document.js';
import type { Fault } from './faults.js';
import { chunksOf, type FileContent, receiveFile } from './files.js';
import { invalid, Refusal } from './refusal.js';
import type { Reply } from './router.js';
import { serialise } from './serialise.js';

const MIN_GZIP_BYTES = 1024;

/** Reads a request to its end. A body that cannot be understood comes back as its refusal. */
export async function readBody(
  request: IncomingMessage,
): Promise<{ body?: Doc; file?: FileContent; refusal?: Refusal }> {
  const type = request.headers['content-type'] ?? '';
  if (type.startsWith('multipart/')) return { file: await readUpload(request) };
  const sent = await text(request);
  if (sent === '') return {};
  if (!type.includes('json')) return { refusal: new Refusal(415, 'The request body must be JSON.') };
  try {
    return { body: JSON.parse(sent) };
  } catch {
    return { refusal: invalid('The request body is not valid JSON.') };
  }
}

// The part's field name is free: `file` and `fileData` both work (go-octopusdeploy, OctopusDeploy-Api).
function readUpload(request: IncomingMessage): Promise<FileContent | undefined> {
  return new Promise((resolve, reject) => {
    let file: Promise<FileContent> | undefined;
    const parser = new Busboy({ headers: request.headers as Doc });
    parser.on('file', (_field, stream, name, _encoding, type) => {
      file = receiveFile(name, type, stream);
      file.catch(reject);
    });
    parser.on('finish', () => resolve(file)).on('error', reject);
    request.on('error', reject).pipe(parser);
  });
}

export async function sendReply(response: ServerResponse, { status, json, file }: Reply, compress: boolean) {
  if (file) {
    response.writeHead(status, { 'content-type': file.contentType, 'content-length': file.size });
    return pipeline(chunksOf(file), response);
  }
  if (json === undefined) return void response.writeHead(status, { 'content-length': 0 }).end();
  let payload: Buffer = Buffer.from(serialise(json));
  if (compress && payload.length >= MIN_GZIP_BYTES) {
    payload = gzipSync(payload, { level: 1 });
    response.setHeader('content-encoding', 'gzip');
  }
  response.writeHead(status, { 'content-type': 'application/json; charset=utf-8', 'content-length': payload.length });
  response.end(payload);
}

/** Answers as a proxy or an overloaded server would. `reply` is the answer that is lost, if there was one. */
export function sendFault(response: ServerResponse, fault: Fault, reply?: Reply) {
  const { status = 200, body, connection, retryAfter, headers } = fault;
  if (connection === 'stall') return;
  if (connection === 'reset') return void response.destroy();
  if (connection === 'truncate') {
    const [whole] = reply?.file ? chunksOf(reply.file) : [Buffer.from(serialise(reply?.json ?? {}))];
    const type = reply?.file?.contentType ?? 'application/json';
    response.writeHead(200, { 'content-type': type, 'content-length': reply?.file?.size ?? whole.length });
    return void response.write(whole.subarray(0, whole.length >> 1), () => response.destroy());
  }
  if (retryAfter !== undefined) response.setHeader('retry-after', retryAfter);
  if (body === 'empty') return void response.writeHead(status, headers).end();
  if (body === 'html') {
    response.writeHead(status, { 'content-type': 'text/html', ...headers });
    return void response.end(`<!DOCTYPE html><html><body><h1>${status} ${STATUS_CODES[status]}</h1></body></html>`);
  }
  response.writeHead(status, { 'content-type': 'application/json', ...headers });
  response.end(JSON.stringify(body ?? { ErrorMessage: STATUS_CODES[status] }));
}
