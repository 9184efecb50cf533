import { X509Certificate } from 'node:crypto';
import { createServer } from 'node:http';
import { connect } from 'node:net';
import { pipeline } from 'node:stream';
import { createServer as createTlsServer } from 'node:tls';
import { generate } from 'selfsigned';
import { listen } from '../client/small-server.js';

const relay = (socket, port) => pipeline(socket, connect(port, '127.0.0.1'), socket, () => {});

async function certificate(name, extensions, ca = undefined) {
  const options = { keyType: 'ec', algorithm: 'sha256', notBeforeDate: new Date(Date.now() - 60_000), extensions, ca };
  const { private: key, cert } = await generate([{ name: 'commonName', value: name }], options);
  return { key, cert };
}

/** Serves a simulator over TLS, with a certificate for `octopus.test` and loopback from a new authority. */
export async function behindTls(server, authorityName = 'Test authority') {
  const authority = await certificate(authorityName, [{ name: 'basicConstraints', cA: true }]);
  const altNames = [
    { type: 2, value: 'octopus.test' },
    { type: 7, ip: '127.0.0.1' },
  ];
  const leaf = await certificate('octopus.test', [{ name: 'subjectAltName', altNames }], authority);
  const port = await listen(createTlsServer(leaf, (socket) => relay(socket, new URL(server.url).port)));
  const fingerprint = new X509Certificate(leaf.cert).fingerprint256;
  return { port, url: `https://127.0.0.1:${port}`, authority: authority.cert, fingerprint };
}

/** A proxy that wants a password, and leads every tunnel to one loopback port whatever name was asked for. */
export async function startProxy(port) {
  const tunnels = [];
  const proxy = createServer().on('connect', ({ url, headers }, socket) => {
    if (headers['proxy-authorization'] !== `Basic ${btoa('builder:p@ss word')}`) {
      return socket.on('error', () => {}).end('HTTP/1.1 407 Proxy Authentication Required\r\n\r\n');
    }
    tunnels.push(url);
    socket.write('HTTP/1.1 200 OK\r\n\r\n');
    relay(socket, port);
  });
  return { url: `http://builder:p%40ss%20word@127.0.0.1:${await listen(proxy)}`, tunnels };
}
