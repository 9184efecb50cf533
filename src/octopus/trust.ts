import { X509Certificate } from 'node:crypto';
import { existsSync, readFileSync } from 'node:fs';
import tls from 'node:tls';
import { SettingsError } from '../model/errors.js';
import type { Host } from '../model/host.js';
import { OctopusError } from './errors.js';
import { codeOf } from './faults.js';

/** A server certificate that is trusted by its SHA-256 alone, whoever signed it. */
export interface Pin {
  origin: string;
  fingerprint: string;
  /** The setting that gave it, for errors. */
  setting: string;
}

export function checkPin(socket: tls.TLSSocket, pin: Pin): void {
  const presented = socket.getPeerX509Certificate()?.fingerprint256.replaceAll(':', '').toLowerCase();
  if (presented === pin.fingerprint) return;
  socket.destroy();
  throw new OctopusError(
    [
      `The certificate of ${pin.origin} does not match ${pin.setting}, so nothing was sent to it.`,
      `  expected:  ${pin.fingerprint}`,
      `  presented: ${presented ?? 'no certificate'}`,
      'If the certificate was renewed, confirm the new fingerprint with whoever runs the server and update the setting.',
    ].join('\n'),
  );
}

/** Trusts the certificates of `ca-certificate` as well as all that Node would trust anyway. */
export function trustAlso(caCertificate: string, env: Host['env']): tls.SecureContext {
  return tls.createSecureContext({ ca: [...defaultRoots(env), ...readCertificates(caCertificate)] });
}

function defaultRoots(env: Host['env']): readonly string[] {
  // Only Node 22.15 and later can list what they trust.
  if ('getCACertificates' in tls && typeof tls.getCACertificates === 'function') return tls.getCACertificates();
  const extra = env.NODE_EXTRA_CA_CERTS;
  return extra && existsSync(extra) ? [...tls.rootCertificates, readFileSync(extra, 'utf8')] : tls.rootCertificates;
}

function readCertificates(setting: string): string[] {
  const isText = setting.includes('-----BEGIN');
  const content = isText ? Buffer.from(setting) : readCertificateFile(setting);
  // PEM is ASCII, so dropping NULs reads UTF-16. Line breaks are often lost or escaped on the way through a secret.
  const text = content.toString('latin1').replace(/\0|\\[rn]/g, '');
  const blocks = [...text.matchAll(/-----BEGIN CERTIFICATE-----([^-]*)-----END/g)];
  const encoded = blocks.length > 0 ? blocks.map(([, base64 = '']) => Buffer.from(base64, 'base64')) : [content];
  try {
    return encoded.map((der) => new X509Certificate(der).toString());
  } catch {
    throw new SettingsError(
      `ca-certificate: ${isText ? 'the text' : `"${setting}"`} is not a certificate. ` +
        'Give the whole PEM text, from BEGIN CERTIFICATE to END CERTIFICATE, or the path of a PEM or DER file.',
    );
  }
}

function readCertificateFile(path: string): Buffer {
  try {
    return readFileSync(path);
  } catch (error) {
    throw new SettingsError(
      `ca-certificate: cannot read "${path}" (${codeOf(error)}). Give the path of a PEM file, or the PEM text itself.`,
    );
  }
}
