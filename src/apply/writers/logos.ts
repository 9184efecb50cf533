import { Readable } from 'node:stream';
import { asObject, asText } from '../../model/json.js';
import type { Job, Writer } from '../job.js';

async function setLogo({ client, documents, write }: Job): Promise<void> {
  const path = `${documents.routes.document(write.address.owner ?? write.address)}/logo`;
  const { Icon, Image, ContentType } = write.after;
  if (Icon) {
    const { Id, Color } = asObject(Icon);
    await client.send('POST', `${path}/icon`, { IconId: Id, IconColor: Color }, { isIdempotent: true });
    return;
  }
  const data = Buffer.from(asText(Image), 'base64');
  const contentType = asText(ContentType) || 'image/png';
  const extension = /^image\/(\w+)/.exec(contentType)?.[1] ?? 'png';
  await client.upload(path, {
    name: `logo.${extension}`,
    contentType,
    size: data.length,
    open: async () => Readable.from([data]),
  });
}

export const logos: Writer = { create: setLogo, update: setLogo };
