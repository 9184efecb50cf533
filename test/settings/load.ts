import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, onTestFinished } from 'vitest';
import { SettingsError } from '../../src/model/errors.js';
import { loadSettings } from '../../src/settings/index.js';

export const ENOUGH = {
  'source-url': 'https://a.example',
  'source-space': 'Default',
  'source-api-key': 'source-key',
  'destination-space': 'Staging',
};

/** Loads `given` on top of the least that a run needs. An undefined value takes a setting away. */
export function load(given = {}, env = {}, masked = []) {
  return loadSettings({ ...ENOUGH, ...given }, { env, mask: (secret) => masked.push(secret) });
}

export const settingsOf = (given = {}, env = {}) => load(given, env).settings;

export function problemOf(given = {}, env = {}, masked = []) {
  try {
    load(given, env, masked);
  } catch (error) {
    expect(error).toBeInstanceOf(SettingsError);
    return error.message;
  }
  return expect.unreachable('the settings were accepted');
}

export function scratchFolder() {
  const folder = mkdtempSync(join(tmpdir(), 'spacesync-test-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

export function configFile(content) {
  const path = join(scratchFolder(), 'spacesync.yml');
  writeFileSync(path, content);
  return path;
}
