import type { Documents } from '../../kinds/documents.js';
import { DEFAULT_DEPLOYMENT_SETTINGS, deploymentSettingsOf, withoutDeploymentSettings } from '../../kinds/projects.js';
import { same } from '../../model/compare.js';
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
    await Promise.all([job.documents.fetchChannels(job.write.address), confirmSettings(job, project)]);
  },
  update: (job) => revise(job, ({ current, next }) => saveProject(job, current, next)),
};

/** By space, then by settings: whether a project that was created with them turned out to have them. */
const tookSettings = new WeakMap<Documents, Map<string, Promise<boolean>>>();

/** A create carries the deployment settings too. That they arrive is checked once for each set of values, not trusted. */
async function confirmSettings(job: Job, project: JsonObject): Promise<void> {
  const verdicts = tookSettings.get(job.documents) ?? new Map<string, Promise<boolean>>();
  tookSettings.set(job.documents, verdicts);
  const key = JSON.stringify(deploymentSettingsOf(project));
  const earlier = verdicts.get(key);
  if (earlier && (await earlier)) return;
  const saving = saveSettings(job, project);
  verdicts.set(
    key,
    earlier ??
      saving.then(
        (state) => state !== 'saved',
        () => false,
      ),
  );
  await saving;
}

export const releaseSettings: Writer = {
  update: (job) => revise(job, ({ current, next }) => saveProject(job, current, { ...current, ...next })),
};

async function saveProject(job: Job, current: JsonObject, next: JsonObject): Promise<void> {
  const settingsChanged = !same(deploymentSettingsOf(current), deploymentSettingsOf(next));
  const areSettingsSaved = !settingsChanged || (await saveSettings(job, next)) !== 'in the project';
  if (areSettingsSaved && same(withoutDeploymentSettings(current), withoutDeploymentSettings(next))) return;
  await put(job, next.IsVersionControlled ? { ...next, ...NO_DEPLOYMENT_SETTINGS } : next);
}

/** An old server keeps the settings in the project alone, and has no route for them. */
async function saveSettings(job: Job, project: JsonObject): Promise<'saved' | 'unchanged' | 'in the project'> {
  const { client, documents, writing } = job;
  const path = documents.routes.deploymentSettings(projectOf(job));
  const current = documents.routes.hasProjectRoutes ? await tolerate([NOT_FOUND], client.get(path)) : undefined;
  if (!current) return 'in the project';
  const wanted = deploymentSettingsOf(project);
  const next = {
    ...current,
    ...wanted,
    ConnectivityPolicy: { ...asObject(current.ConnectivityPolicy), ...asObject(wanted.ConnectivityPolicy) },
  };
  if (same(current, next)) return 'unchanged';
  await client.send('PUT', path, { ...next, ...(writing.isInGit && COMMIT_MESSAGE) });
  return 'saved';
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
