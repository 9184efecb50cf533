import { expect, it } from 'vitest';
import { Redactor, toReport } from '../../src/report/index.js';
import { partOf, resultOf } from './samples.js';

function redactorOf(...secrets: string[]) {
  const redactor = new Redactor();
  for (const secret of secrets) redactor.add(secret);
  return redactor;
}

it('removes a secret as a server may echo it', () => {
  const secret = 'p"a\\s/s w+é';
  const forms = [secret, JSON.stringify(secret).slice(1, -1), encodeURIComponent(secret)];
  for (const form of [...forms, Buffer.from(secret).toString('base64')]) {
    expect(redactorOf(secret).text(`<${form}>`)).toMatch(/^<\*\*\*=*>$/);
  }
});

it('removes each line of a multi-line secret, but not its punctuation', () => {
  expect(redactorOf('{\r\n  "key": "hunter2"\r\n}').text('{ "key": "hunter2" }')).toBe('{ *** }');
});

it('leaves nothing of secrets that overlap or contain each other', () => {
  expect(redactorOf('abcd', 'cdef', 'bc').text('<abcdef> <abcd>')).toBe('<***> <***>');
});

it('ignores a blank secret', () => {
  expect(redactorOf('', ' \n').text('a b')).toBe('a b');
});

it('reaches every text of a result', () => {
  const s = 'hunter2';
  const result = resultOf({
    source: { path: s },
    destination: { url: s, space: s },
    items: [partOf(s, 'steps', s, { reason: s, scope: s, url: s, changes: [{ path: s, before: s, after: s }] })],
    followUps: [{ kind: 'accounts', name: s, message: s, address: s, command: s }],
    warnings: [s],
    children: [s],
    failure: { cause: 'error', message: s },
  });
  expect(JSON.stringify(redactorOf(s).result(result))).toBe(JSON.stringify(result).replaceAll(s, '***'));
});

it('keeps the structure of the report when a secret is one letter', () => {
  const report = toReport(redactorOf('e', 'a', '1').result(resultOf({ items: [partOf('Web', 'steps', 'Run')] })));
  expect(report).toMatchObject({
    mode: 'clone-space',
    planDigest: 'abc123',
    counts: { created: 1 },
    items: [{ kind: 'steps', ownerKind: 'projects', outcome: 'created', owner: 'W***b' }],
  });
});
