import { type Doc, fold, valuesAt } from './document.js';
import { actionsOf } from './references.js';
import { demand } from './refusal.js';
import type { Context } from './router.js';

// Channel rules, versioning, release creation and triggers all point at a package of a deployment step.
const POINTERS = {
  channels: ['Rules.ActionPackages', 'GitResourceRules.GitDependencyActions'],
  projects: ['VersioningStrategy.DonorPackage', 'ReleaseCreationStrategy.ReleaseCreationPackage'],
  projecttriggers: ['Filter.Packages', 'Filter.Sources'],
};

/** An action is cited by name, by ID or, in Git, by slug (OctopusClients). */
function cited(actions: Doc[], { DeploymentAction, DeploymentActionSlug }: Doc): Doc {
  if (DeploymentActionSlug) return actions.find((action) => action.Slug === DeploymentActionSlug);
  return actions.find(({ Id, Name }) => Id === DeploymentAction || fold(Name) === fold(DeploymentAction ?? ''));
}

const packageOf = (action: Doc, { PackageReference }: Doc): Doc =>
  action.Packages.find(({ Id, Name }) => Id === PackageReference || fold(Name) === fold(PackageReference ?? ''));

/** The action and package that a pointer names. They must exist (OctopusDeploy/Issues#8247, #5267). */
export function resolvePointer(context: Context, projectId: string, pointer: Doc) {
  const action = cited(actionsOf(context, projectId), pointer);
  const name = pointer.DeploymentAction ?? pointer.DeploymentActionSlug;
  demand(action, `The step '${name}' could not be found in the project's deployment process.`);
  const reference = packageOf(action, pointer);
  demand(
    reference || 'GitDependencyName' in pointer,
    `The package '${pointer.PackageReference ?? ''}' could not be found in the step '${name}'.`,
  );
  return { action, reference };
}

/** A pointer as it reads back: by name, or by slug in a Git project (OctopusTerraformExport). */
export function namedPointer(context: Context, projectId: string, pointer: Doc): Doc {
  const { action, reference } = resolvePointer(context, projectId, pointer);
  const inGit = context.space.repositories.has(projectId);
  return { DeploymentAction: inGit ? action.Slug : action.Name, PackageReference: reference.Name };
}

/** The obsolete twin of a pointer: the ID of its action, under the given name. */
export function obsoleteStepId(context: Context, projectId: string, field: string, pointer: Doc): Doc {
  if (!context.server.options.obsoleteFields) return {};
  return { [field]: pointer ? resolvePointer(context, projectId, pointer).action.Id : null };
}

/**
 * A step or package that something points at cannot be removed (OctopusDeploy/Issues#3220 for channel rules;
 * unverified for the rest). Pointers follow a renamed step, as the server holds them by ID.
 */
export function followStepChanges({ space, store }: Context, before: Doc, after: Doc) {
  if (store !== space.homeOf(before.ProjectId)) return;
  const [oldActions, newActions] = [before, after].map((process) => valuesAt(process, 'Steps.Actions'));
  const renames = [];
  for (const [table, paths] of Object.entries(POINTERS)) {
    const rows = space.table(table);
    for (const user of table === 'projects' ? [rows.get(before.ProjectId)] : rows.ownedBy(before.ProjectId)) {
      for (const pointer of paths.flatMap((path) => valuesAt(user, path))) {
        const old = cited(oldActions, pointer);
        if (!old) continue;
        const kept = newActions.find((action) => action.Id === old.Id);
        demand(
          kept && (packageOf(kept, pointer) || !packageOf(old, pointer)),
          `The step '${old.Name}' or its package cannot be removed, because '${user.Name}' (${table}) uses it.`,
        );
        if (pointer.DeploymentAction === old.Name) renames.push([pointer, kept.Name]);
      }
    }
  }
  for (const [pointer, name] of renames) pointer.DeploymentAction = name;
}
