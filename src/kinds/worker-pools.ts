import type { Resource } from '../model/resource.js';
import { defaultByFlag, type KindDefinition, viewAndEdit } from './definition.js';
import { LOCAL, ONCE } from './form/shape.js';

const isDynamicPool = ({ body }: Resource): boolean => body.WorkerPoolType === 'DynamicWorkerPool';

export const workerPools: KindDefinition = {
  noun: 'worker pool',
  route: 'workerpools',
  page: (id) => `infrastructure/workerpools/${id}`,
  permissions: viewAndEdit('WorkerView', 'WorkerEdit'),
  ordered: true,
  role: defaultByFlag.role,
  isBuiltIn: (pool) => pool.role === 'default' || isDynamicPool(pool),
  isFixed: isDynamicPool,
  uncopyable: (pool) =>
    isDynamicPool(pool)
      ? 'Dynamic worker pools belong to Octopus Cloud and are never created. Use name-map to point it at a pool of the destination.'
      : undefined,
  shape: {
    fields: { Slug: ONCE, SortOrder: ONCE, WorkerPoolType: ONCE, CanAddWorkers: LOCAL },
    defaults: { WorkerPoolType: 'StaticWorkerPool' },
  },
};
