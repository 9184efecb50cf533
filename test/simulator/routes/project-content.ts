import { readSettings, saveSettings } from '../deployment-settings.js';
import type { Doc } from '../document.js';
import { page, selected, visible } from '../paging.js';
import { PROCESS_PERMISSION, saveProcess } from '../processes.js';
import { demand, notFound } from '../refusal.js';
import { type Context, type Routes, reachOf } from '../router.js';
import { presentVariables, saveVariables, variablePermission } from '../variables.js';
import { one } from './resources.js';

export const projectOf = (context: Context): Doc => one(context, 'projects', context.params.project);

function process(context: Context, table: string, id: string): Doc {
  const doc = context.store.table(table).require(id);
  if (context.params.project && doc.ProjectId !== context.params.project) throw notFound(id);
  context.account.need(`${PROCESS_PERMISSION[table]}View`, reachOf(context, table, doc));
  return doc;
}

const processRoutes = (table: string, path: string, idOf: (context: Context) => string): Routes => ({
  [`GET ${path}`]: (context) => process(context, table, idOf(context)),
  [`PUT ${path}`]: (context) => saveProcess(context, table, process(context, table, idOf(context)), context.body),
});

// Snapshots are rows of the same table, so a list without `ids` holds them too (unverified).
const processList = (context: Context, table: string, rows = selected(context, table)) =>
  page(context, visible(context, `${PROCESS_PERMISSION[table]}View`, table, rows));

// Database routes fail for what is in Git (OctopusDeploy/Issues#7746, #7555).
function settingsOwner(context: Context, id = context.params.project): Doc {
  const project = one(context, 'projects', id.replace(/^deploymentsettings-/, ''));
  demand(
    !project.IsVersionControlled || context.store !== context.space,
    'This project is version controlled. Use the route with a Git reference.',
  );
  return project;
}

const projectVariables = (context: Context) =>
  context.store.table('variables').require(projectOf(context).VariableSetId);

/** The routes that exist both for the database and, under another prefix, for each Git branch. */
export const contentRoutes = (prefix: string): Routes => ({
  ...processRoutes(
    'deploymentprocesses',
    `${prefix}/deploymentprocesses`,
    (c) => `deploymentprocess-${c.params.project}`,
  ),
  ...processRoutes('runbookprocesses', `${prefix}/runbookprocesses/:id`, (context) => context.params.id),
  [`GET ${prefix}/deploymentsettings`]: (context) => readSettings(context, settingsOwner(context)),
  [`PUT ${prefix}/deploymentsettings`]: (context) => saveSettings(context, settingsOwner(context), context.body),
  [`GET ${prefix}/variables`]: (context) => presentVariables(context, projectVariables(context)),
  // This one does not echo the set (swagger 2026.1).
  [`PUT ${prefix}/variables`]: (context) => {
    saveVariables(context, projectVariables(context), context.body);
    return {};
  },
});

export const projectContentRoutes = (): Routes => ({
  ...contentRoutes('~/projects/:project'),
  ...processRoutes('deploymentprocesses', '~/deploymentprocesses/:id', (context) => context.params.id),
  ...processRoutes('runbookprocesses', '~/runbookprocesses/:id', (context) => context.params.id),
  'GET ~/deploymentprocesses': (context) => processList(context, 'deploymentprocesses'),
  'GET ~/runbookprocesses': (context) => {
    const ignoresIds = context.server.options.runbookProcessesIgnoreIds;
    return processList(
      context,
      'runbookprocesses',
      ignoresIds ? context.space.table('runbookprocesses').all() : undefined,
    );
  },
  'GET ~/projects/:project/runbookprocesses': (context) =>
    processList(context, 'runbookprocesses', context.space.table('runbookprocesses').ownedBy(projectOf(context).Id)),
  'GET ~/deploymentsettings/:id': (context) => readSettings(context, settingsOwner(context, context.params.id)),
  'PUT ~/deploymentsettings/:id': (context) =>
    saveSettings(context, settingsOwner(context, context.params.id), context.body),

  'GET ~/variables/all': (context) =>
    selected(context, 'variables')
      .filter((set) => visible(context, variablePermission(set, 'View'), 'variables', [set]).length > 0)
      .map((set) => presentVariables(context, set)),
  'GET ~/variables/:id': (context) =>
    presentVariables(context, context.space.table('variables').require(context.params.id)),
  'PUT ~/variables/:id': (context) => {
    const stored = context.space.table('variables').require(context.params.id);
    return presentVariables(context, saveVariables(context, stored, context.body));
  },
});
