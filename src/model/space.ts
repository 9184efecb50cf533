import { append } from './lists.js';
import { type Address, addressKey, type Resource, type ResourceKind } from './resource.js';

/** Resources, found by address, kind or owner. */
export class Space {
  private readonly byAddress = new Map<string, Resource>();
  private readonly byKind = new Map<ResourceKind, Resource[]>();
  private readonly byOwner = new Map<string, Resource[]>();

  constructor(readonly resources: readonly Resource[]) {
    for (const resource of resources) {
      this.byAddress.set(addressKey(resource), resource);
      append(this.byKind, resource.kind, resource);
      if (resource.owner) append(this.byOwner, addressKey(resource.owner), resource);
    }
  }

  get(address: Address): Resource | undefined {
    return this.byAddress.get(addressKey(address));
  }

  ofKind(kind: ResourceKind): readonly Resource[] {
    return this.byKind.get(kind) ?? [];
  }

  partsOf(owner: Address, kind?: ResourceKind): readonly Resource[] {
    const parts = this.byOwner.get(addressKey(owner)) ?? [];
    return kind ? parts.filter((part) => part.kind === kind) : parts;
  }
}
