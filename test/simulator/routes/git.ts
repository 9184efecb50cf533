import { remove } from '../deleting.js';
import { type Doc, pick } from '../document.js';
import { branchName, convertToGit, createBranch, isProtected } from '../git.js';
import { kindOf } from '../kinds/index.js';
import { page } from '../paging.js';
import { demand, notFound } from '../refusal.js';
import { save } from '../resources.js';
import { type Context, Reply, type Routes } from '../router.js';
import { freeSlug } from '../slugs.js';
import { contentRoutes, projectOf } from './project-content.js';
import { list, one } from './resources.js';

const PREFIX = '~/projects/:project/:ref';

function repositoryOf(context: Context) {
  const repository = context.space.repositories.get(projectOf(context).Id);
  demand(repository, 'This project is not version controlled.');
  return repository;
}

/** Runs a handler on the branch that the route names. Each write is a commit (octopus.com/docs, config as code). */
function onBranch(route: string, handle: Routes[string]): Routes[string] {
  const table = route.split('/')[4];
  return (context) => {
    const repository = repositoryOf(context);
    const branch = branchName(context.params.ref);
    const store = repository.branches.get(branch);
    if (!store) throw notFound(context.params.ref);
    demand(store.holds(table), `The ${table} of this project are not in Git.`);
    // What a test seeds is neither held back by protection nor listed among the commits.
    if (route.startsWith('GET') || context.account === context.server.system) return handle({ ...context, store });
    demand(!isProtected(projectOf(context), branch), `The branch '${branch}' is protected and cannot be committed to.`);
    const answer = handle({ ...context, store });
    repository.commits.push({ branch, message: context.body?.ChangeDescription ?? `Update ${table}` });
    return answer;
  };
}

const branchRoutes = (): Routes => ({
  ...contentRoutes(PREFIX),
  [`GET ${PREFIX}/runbooks`]: (context) => page(context, list(context, kindOf('runbooks'))),
  [`GET ${PREFIX}/runbooks/:id`]: (context) => one(context, 'runbooks'),
  [`PUT ${PREFIX}/runbooks/:id`]: (context) =>
    save(context, kindOf('runbooks'), context.body, one(context, 'runbooks')),
  [`DELETE ${PREFIX}/runbooks/:id`]: (context) => remove(context, kindOf('runbooks'), one(context, 'runbooks')),
  // The answer is not the whole runbook, and the retention policy is optional here (swagger 2026.1).
  [`POST ${PREFIX}/runbooks/v2`]: (context) => {
    const { body, params, store } = context;
    const Slug = body.Slug || freeSlug(body.Name ?? '', (slug) => store.table('runbooks').get(slug));
    demand(!store.table('runbooks').get(Slug), `The slug '${Slug}' is already in use. Please choose another.`);
    const RunRetentionPolicy = body.RunRetentionPolicy ?? { QuantityToKeep: 100, ShouldKeepForever: false };
    const sent = { ...body, GitRef: undefined, RunRetentionPolicy, Slug, ProjectId: params.project };
    const runbook = save(context, kindOf('runbooks'), sent, undefined, Slug);
    return new Reply(201, { ...pick(runbook, ['Id', 'Name', 'Slug', 'ProjectId']), GitRef: params.ref });
  },
});

const describeBranch = (context: Context, Name: string): Doc => ({
  Name,
  CanonicalName: `refs/heads/${Name}`,
  IsProtected: isProtected(projectOf(context), Name),
});

export const gitRoutes = (): Routes => ({
  ...Object.fromEntries(Object.entries(branchRoutes()).map(([route, handle]) => [route, onBranch(route, handle)])),
  'POST ~/projects/:project/git/convert': (context) => {
    context.account.need('ProjectEdit');
    convertToGit(context, projectOf(context), context.body.VersionControlSettings);
    return {};
  },
  'GET ~/projects/:project/git/branches': (context) =>
    page(
      context,
      [...repositoryOf(context).branches.keys()].map((name) => describeBranch(context, name)),
    ),
  'POST ~/projects/:project/git/branches/v2': (context) => {
    createBranch(repositoryOf(context), branchName(context.body.BaseGitRef), context.body.NewBranchName);
    return describeBranch(context, context.body.NewBranchName);
  },
});
