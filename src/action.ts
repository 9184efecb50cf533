import { RunnerHost } from './github/runner-host.js';
import { unpackSecretEnv } from './github/secret-env.js';
import { finishStep, readInputs } from './github/step.js';
import { supervise } from './github/supervise.js';
import type { Settings } from './model/settings.js';
import { run } from './run.js';
import { loadSettings, SETTING_NAMES } from './settings/index.js';

const host = new RunnerHost();
const given = readInputs(SETTING_NAMES);
let settings: Settings | undefined;

const result = await supervise(host, async () => {
  unpackSecretEnv(process.env, host);
  const loaded = loadSettings(given, host);
  settings = loaded.settings;
  const ran = await run(settings, host);
  return { ...ran, warnings: [...loaded.warnings, ...ran.warnings] };
});

await finishStep(result, { host, given, settings });
