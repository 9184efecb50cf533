import { expect, test } from 'vitest';
import { proxyFor } from '../../src/octopus/proxy.js';
import { testHost } from './small-server.js';

const PROXY = 'http://proxy.test:3128';
const chosen = (url, env) => proxyFor(new URL(url), testHost(env))?.origin;

test.each([
  ['https://octopus.test', { HTTPS_PROXY: PROXY }],
  ['https://octopus.test', { https_proxy: 'proxy.test:3128', HTTPS_PROXY: 'http://other.test' }],
  ['http://octopus.test', { http_proxy: PROXY }],
  ['https://myoctopus.test', { HTTPS_PROXY: PROXY, NO_PROXY: 'octopus.test,' }],
  ['https://octopus.test', { HTTPS_PROXY: PROXY, NO_PROXY: 'octopus.test:8443' }],
  ['https://127.example.test', { HTTPS_PROXY: PROXY }],
])('%s goes through the proxy with %o', (url, env) => expect(chosen(url, env)).toBe(PROXY));

test.each([
  ['https://localhost:8443', ''],
  ['https://127.0.0.2', ''],
  ['https://[::1]', ''],
  ['https://octopus.test', '*'],
  ['https://octopus.test', 'other.test, OCTOPUS.test:443'],
  ['https://eu.octopus.test', 'octopus.test'],
  ['https://eu.octopus.test', '.octopus.test'],
  ['https://eu.octopus.test', '*.octopus.test'],
])('%s goes direct with NO_PROXY=%s', (url, list) => {
  expect(chosen(url, { HTTPS_PROXY: PROXY, NO_PROXY: list })).toBeUndefined();
});

test('names a proxy variable that it cannot use, without showing it', () => {
  expect(() => chosen('https://octopus.test', { HTTPS_PROXY: 'socks5://me:hunter2@proxy.test' })).toThrow(
    /^HTTPS_PROXY is not the address of an HTTP proxy(?!.*hunter2)/,
  );
});
