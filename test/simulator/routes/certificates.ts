import { openCertificate, sealCertificate } from '../certificate-file.js';
import { fileOf } from '../files.js';
import { certificates, describeCertificate } from '../kinds/credentials.js';
import { page } from '../paging.js';
import { demand } from '../refusal.js';
import { type Context, Reply, type Routes } from '../router.js';
import { Secret } from '../secrets.js';
import { list, one } from './resources.js';

function editable(context: Context) {
  context.account.need('CertificateEdit');
  return one(context, 'certificates');
}

/** From the swagger 2026.1 and octopus.com/docs. That `/all` holds archived certificates too is unverified. */
export const certificateRoutes = (): Routes => ({
  'GET ~/certificates': (context) => {
    const archived = context.query.archived?.toLowerCase() === 'true';
    const rows = list(context, certificates).filter((row) => Boolean(row.Archived) === archived);
    return page(context, rows, certificates.pageSize);
  },

  // Without a format it gives the file as uploaded, under its original password.
  'GET ~/certificates/:id/export': (context) => {
    const { format, password, includeprivatekey } = context.query;
    const { CertificateData, Password, HasPrivateKey } = one(context, 'certificates');
    const withKey = !format || includeprivatekey?.toLowerCase() === 'true';
    if (withKey && HasPrivateKey) context.account.need('CertificateExportPrivateKey');
    const original = Buffer.from(CertificateData.text, 'base64');
    if (!format) return new Reply(200, undefined, fileOf('certificate.pfx', original));
    demand(/^(pkcs12|der|pem)$/i.test(format), `The format '${format}' is not known.`);
    const { subject, privateKey } = openCertificate(original, Password.text);
    const exported = { subject, privateKey: withKey && !/der/i.test(format) ? privateKey : undefined };
    const file = sealCertificate(exported, /pkcs12/i.test(format) ? password : '');
    return new Reply(200, undefined, fileOf('certificate.pfx', file));
  },

  // The new certificate takes over the ID, and the old one is archived under another. This body holds plain strings.
  'POST ~/certificates/:id/replace': (context) => {
    const { body, space, server } = context;
    const old = editable(context);
    demand(typeof body?.CertificateData === 'string', 'No Certificate Data was provided.');
    demand(typeof (body.Password ?? '') === 'string', 'The password must be text.');
    // Unverified.
    demand(!old.Archived, 'An archived certificate cannot be replaced.');
    const fields = describeCertificate(new Secret(body.CertificateData), body.Password && new Secret(body.Password));
    const archive = { Id: server.nextId('Certificates'), Archived: new Date().toISOString(), ReplacedBy: old.Id };
    space.table('certificates').put({ ...old, ...archive });
    return space.table('certificates').patch(old.Id, fields);
  },

  'POST ~/certificates/:id/archive': (context) => {
    context.space.table('certificates').patch(editable(context).Id, { Archived: new Date().toISOString() });
    return new Reply(200);
  },

  'POST ~/certificates/:id/unarchive': (context) => {
    const { Id, ReplacedBy } = editable(context);
    demand(!ReplacedBy, 'You cannot unarchive a certificate that has been replaced.');
    context.space.table('certificates').patch(Id, { Archived: null });
    return new Reply(200);
  },
});
