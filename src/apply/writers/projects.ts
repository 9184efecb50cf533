import { DEFAULT_DEPLOYMENT_SETTINGS, deploymentSettingsOf, withoutDeploymentSettings } from '../../kinds/projects.js';
import { isBlank, same } from '../../model/compare.js';
import { asObject, type JsonObject } from '../../model/json.js';
import type { Address } from '../../model/resource.js';
import { NOT_FOUND, tolerate } from '../../octopus/tolerate.js';
import { COMMIT_MESSAGE, type Job, type Writer } from '../job.js';
import { newDocument, post, put, remove, revise } from '../standard.js';

/** Octopus refuses a config-as-code project whose own document has deployment settings. */
const NO_DEPLOYMENT_SETTINGS = {
  ...DEFAULT_DEPLOYMENT_SETTINGS,
  VersioningStrategy: null,
  ProjectConnectivityPolicy: null,
};

const projectOf = ({ write }: Job): Address => write.address.owner ?? write.address;

export const projects: Writer = {
  async create(job) {
    const project = newDocument(job);
    await post(job, project);
    // The create carries the settings too. Where they are not the defaults, that is checked rather than trusted.
    const defaults = deploymentSettingsOf(DEFAULT_DEPLOYMENT_SETTINGS);
    const isPlain = Object.entries(deploymentSettingsOf(project)).every(
      ([key, value]) => isBlank(value) || same(value, defaults[key]),
    );
    await Promise.all([job.documents.fetchChannels(job.write.address), isPlain || saveSettings(job, project)]);
  },
  update: (job) => revise(job, ({ current, next }) => saveProject(job, current, next)),
};

export const releaseSettings: Writer = {
  update: (job) => revise(job, ({ current, next }) => saveProject(job, current, { ...current, ...next })),
};

async function saveProject(job: Job, current: JsonObject, next: JsonObject): Promise<void> {
  const settingsChanged = !same(deploymentSettingsOf(current), deploymentSettingsOf(next));
  const areSettingsSaved = !settingsChanged || (await saveSettings(job, next));
  if (areSettingsSaved && same(withoutDeploymentSettings(current), withoutDeploymentSettings(next))) return;
  await put(job, next.IsVersionControlled ? { ...next, ...NO_DEPLOYMENT_SETTINGS } : next);
}

/** Resolves to false on a server that keeps the settings in the project alone. */
async function saveSettings(job: Job, project: JsonObject): Promise<boolean> {
  const { client, documents, writing } = job;
  const path = documents.routes.deploymentSettings(projectOf(job));
  const current = documents.routes.hasProjectRoutes ? await tolerate([NOT_FOUND], client.get(path)) : undefined;
  if (!current) return false;
  const wanted = deploymentSettingsOf(project);
  const next = {
    ...current,
    ...wanted,
    ConnectivityPolicy: { ...asObject(current.ConnectivityPolicy), ...asObject(wanted.ConnectivityPolicy) },
  };
  if (!same(current, next)) await client.send('PUT', path, { ...next, ...(writing.isInGit && COMMIT_MESSAGE) });
  return true;
}

export const channelRules: Writer = {
  update: (job) =>
    revise(job, async ({ current, next }) => {
      await put(job, { ...current, ...next });
    }),
};

/** What a Git route wants beside the document, or nothing for a runbook in the database. */
function commitOf(job: Job): JsonObject | undefined {
  const { routes } = job.documents;
  return routes.gitPath(projectOf(job), 'runbooks')
    ? { ...COMMIT_MESSAGE, GitRef: routes.gitRef(projectOf(job)) }
    : undefined;
}

const updateRunbook = (job: Job): Promise<void> =>
  revise(job, async ({ next }) => {
    await put(job, { ...next, ...commitOf(job) });
  });

export const runbooks: Writer = {
  async create(job) {
    const commit = commitOf(job);
    const { routes } = job.documents;
    await post(
      job,
      { ...newDocument(job), ...commit },
      `${routes.collection(job.write.address)}${commit ? '/v2' : ''}`,
    );
    // Creating one in Git takes only some of its settings, and answers with fewer still.
    if (commit) await updateRunbook({ ...job, isOurs: false });
  },
  update: updateRunbook,
  delete: (job) => remove(job, commitOf(job)),
};
