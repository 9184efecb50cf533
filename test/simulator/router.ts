import type { Account, Reach } from './account.js';
import type { Doc } from './document.js';
import type { FileContent } from './files.js';
import type { Octopus } from './octopus.js';
import { notFound, Refusal } from './refusal.js';
import type { Space, Store } from './store.js';

/** One request, as its handler sees it. */
export interface Context {
  server: Octopus;
  account: Account;
  space: Space;
  /** The space, or the Git branch that the route names. */
  store: Store;
  /** What the links of this space start with. */
  base: string;
  path: string;
  params: Record<string, string>;
  /** Keys are in lower case. */
  query: Record<string, string>;
  body: Doc;
  file?: FileContent;
}

/** An answer other than 200 with JSON. */
export class Reply {
  constructor(
    readonly status: number,
    readonly json?: unknown,
    readonly file?: FileContent,
  ) {}
}

/** Handlers by `METHOD /pattern`, where `:name` is a parameter and `~` stands for a space. */
export type Routes = Record<string, (context: Context) => unknown>;

export class Router {
  #byShape = new Map<string, { method: string; pattern: string[]; handle: Routes[string] }[]>();

  constructor(routes: Routes) {
    for (const [route, handle] of Object.entries(routes)) {
      const [method, path] = route.split(' ');
      const pattern = path.split('/').filter(Boolean);
      const rivals = [...(this.#byShape.get(shapeOf(pattern)) ?? []), { method, pattern, handle }];
      this.#byShape.set(
        shapeOf(pattern),
        rivals.sort((a, b) => parameterCount(a.pattern) - parameterCount(b.pattern)),
      );
    }
  }

  knows = (segments: string[]) => this.#candidates(segments).length > 0;

  find(method: string, segments: string[]) {
    const candidates = this.#candidates(segments);
    if (candidates.length === 0) throw notFound(segments.join('/'));
    const route = candidates.find((candidate) => candidate.method === method);
    if (!route) throw new Refusal(405, `The method ${method} is not allowed here.`);
    const params = route.pattern.flatMap((part, at) => (part[0] === ':' ? [[part.slice(1), segments[at]]] : []));
    return { handle: route.handle, params: Object.fromEntries(params) };
  }

  // Paths ignore case: the swagger itself spells `runbookSnapshots` both ways.
  #candidates(segments: string[]) {
    return (this.#byShape.get(shapeOf(segments)) ?? []).filter(({ pattern }) =>
      pattern.every((part, at) => part[0] === ':' || part === segments[at].toLowerCase()),
    );
  }
}

const shapeOf = (parts: string[]) => `${parts.length} ${parts[parts[0] === '~' ? 1 : 0]?.toLowerCase()}`;
const parameterCount = (pattern: string[]) => pattern.filter((part) => part[0] === ':').length;

/** What a document concerns, for restricted grants. */
export function reachOf({ space }: Context, table: string, doc: Doc): Reach {
  const project = table === 'projects' ? doc : space.table('projects').get(doc.ProjectId ?? doc.OwnerId);
  return {
    projects: project?.Id && [project.Id],
    projectGroups: table === 'projectgroups' ? [doc.Id] : project && [project.ProjectGroupId],
    environments: table === 'environments' ? [doc.Id] : doc.EnvironmentIds,
    tenants: table === 'tenants' ? [doc.Id] : doc.TenantIds,
  };
}
