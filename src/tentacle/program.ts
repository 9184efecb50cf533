import { execFile } from 'node:child_process';
import { basename } from 'node:path';
import { UserError } from '../model/errors.js';

/** A program and its arguments. */
export type Command = readonly [program: string, ...words: string[]];

const TIMEOUT_MINUTES = 10;
const LAST_LINES_SHOWN = 20;

/** Runs a command without a shell and gives its output. Errors never hold the arguments, nor `secret`. */
export function runProgram([program, ...words]: Command, secret?: string): Promise<string> {
  return new Promise((resolve, reject) => {
    const child = execFile(program, words, { timeout: TIMEOUT_MINUTES * 60_000 }, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      if (typeof error.code === 'string') {
        const cure = "Run this on the Tentacle's own machine as an administrator, and check the install directory.";
        return reject(new UserError(`Cannot run ${program} (${error.code}). ${cure}`));
      }
      const ending = error.killed
        ? `did not finish within ${TIMEOUT_MINUTES} minutes`
        : `ended with ${error.signal ?? `exit code ${error.code}`}`;
      const output = `${stdout}\n${stderr}`.split(/\r?\n/).filter(Boolean).slice(-LAST_LINES_SHOWN).join('\n');
      const shown = secret ? output.replaceAll(secret, '***') : output;
      reject(new UserError(`${basename(program)} ${words[0]} ${ending}${shown ? `:\n${shown}` : '.'}`));
    });
    child.stdin?.end();
  });
}
