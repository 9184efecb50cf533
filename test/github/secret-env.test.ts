import { expect, it } from 'vitest';
import { unpackSecretEnv } from '../../src/github/secret-env.js';

function unpack(text: string, others = {}) {
  const env = { ...others, SPACESYNC_SECRET_ENV: text };
  const masks = [];
  unpackSecretEnv(env, { mask: (secret) => masks.push(secret) });
  const { SPACESYNC_SECRET_ENV: _, ...variables } = env;
  return { variables, masks };
}

it('sets and masks each variable exactly', () => {
  const key = ' -----\n"a": #b\\\u2028\n';
  expect(unpack(`# Keys\r\nKEY: ${JSON.stringify(key)}\r\n\n  PIN : "007"\n`)).toEqual({
    variables: { KEY: key, PIN: '007' },
    masks: [key, '007'],
  });
});

it('leaves the variable of a missing secret unset', () => {
  expect(unpack('A: ""\nB: null').variables).toEqual({});
});

it.each(['A: hunter2', 'hunter2', 'A="hunter2"', 'A: 42'])('refuses %s without quoting it', (line) => {
  expect(() => unpack(`OK: "x"\n${line}`)).toThrow(/^(?!.*(hunter2|42))secret-env: line 2 .*toJSON/);
});

it("refuses a name of the runner's own, whose value would be taken for the secret", () => {
  expect(() => unpack('HOME: "x"', { HOME: '/home/runner' })).toThrow('HOME is already in use');
});
