import type { Doc } from '../document.js';
import { fileOf } from '../files.js';
import { kindOf } from '../kinds/index.js';
import { demand } from '../refusal.js';
import { linksOf } from '../resources.js';
import { type Context, Reply, type Routes } from '../router.js';
import { one } from './resources.js';

const PNG_SIGNATURE = Buffer.from([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);

/** A file that starts as a PNG does, which is all that the simulator checks. */
export const imageOf = (text: string) =>
  fileOf('logo.png', Buffer.concat([PNG_SIGNATURE, Buffer.from(text)]), 'image/png');

function imageType(data: Buffer | undefined): string | undefined {
  const start = data?.toString('latin1', 0, 4) ?? '';
  if (start === '\x89PNG') return 'image/png';
  if (start === 'GIF8') return 'image/gif';
  return start.startsWith('\xff\xd8') ? 'image/jpeg' : undefined;
}

/** A logo and an icon replace each other (unverified). */
function change(context: Context, table: string, file: Context['file'], Icon: Doc): Reply {
  const { space, account } = context;
  const doc = one(context, table);
  account.need(kindOf(table).permissions.edit);
  if (file) space.files.set(doc.Id, file);
  else space.files.delete(doc.Id);
  space.table(table).patch(doc.Id, { ...('Icon' in doc && { Icon }), Links: linksOf(kindOf(table), doc, context) });
  return new Reply(200);
}

function routesOf(table: string): Routes {
  const path = `~/${table}/:id/logo`;
  const upload = (context: Context) => {
    const contentType = imageType(context.file?.data);
    // Swagger 2021.2.
    demand(contentType, 'Invalid or unsupported image provided.');
    return change(context, table, { ...context.file, contentType }, null);
  };
  const setIcon = (context: Context) => {
    const { IconId, IconColor } = context.body;
    demand(IconId && IconColor, 'The IconId and IconColor fields are required.');
    return change(context, table, undefined, { Id: IconId, Color: IconColor });
  };
  return {
    // Without a logo there is a stock image (unverified), which need not be equal on two servers.
    [`GET ${path}`]: (context) => {
      const logo = context.space.files.get(one(context, table).Id);
      return new Reply(200, undefined, logo ?? imageOf(`stock ${context.server.options.version}`));
    },
    [`POST ${path}`]: upload,
    [`PUT ${path}`]: upload,
    ...(table !== 'actiontemplates' && { [`POST ${path}/icon`]: setIcon }),
  };
}

export const logoRoutes = (): Routes => Object.assign({}, ...['projects', 'tenants', 'actiontemplates'].map(routesOf));
