import type { Session } from '../auth/connect.js';
import { asObject, asText, type JsonObject } from '../model/json.js';
import type { Instance } from './instances.js';

/** How targets and workers differ, on the server and on the Tentacle's command line. */
export const MACHINE_KINDS = [
  { noun: 'target', route: 'machines', command: 'register-with', permission: 'MachineCreate' },
  { noun: 'worker', route: 'workers', command: 'register-worker', permission: 'WorkerEdit' },
] as const;
type MachineKind = (typeof MACHINE_KINDS)[number];

/** A target or worker, as a space holds it. */
export interface Machine {
  kind: MachineKind;
  name: string;
  thumbprint: string;
  /** Where Octopus reaches it; only a listening Tentacle has this. */
  address?: URL;
  isPolling: boolean;
  document: JsonObject;
}

export const spacePath = ({ space }: Session, ...segments: string[]): string =>
  `/api/${[space.id, ...segments].map(encodeURIComponent).join('/')}`;

export const machinePath = (session: Session, { kind, document }: Machine): string =>
  spacePath(session, kind.route, asText(document.Id));

export async function readMachines(session: Session, kind: MachineKind): Promise<Machine[]> {
  const documents = await session.client.list(spacePath(session, kind.route, 'all'));
  return documents.map((document) => {
    const { CommunicationStyle, Thumbprint, Uri } = asObject(document.Endpoint);
    const uri = asText(Uri);
    return {
      kind,
      name: asText(document.Name),
      thumbprint: asText(Thumbprint).toUpperCase(),
      address: CommunicationStyle === 'TentaclePassive' && URL.canParse(uri) ? new URL(uri) : undefined,
      isPolling: CommunicationStyle === 'TentacleActive',
      document,
    };
  });
}

/** Instances may share a certificate, so a listening one is also known by its port. */
export function standsFor({ thumbprint, isPolling, address }: Machine, instance: Instance): boolean {
  if (thumbprint !== instance.thumbprint) return false;
  return isPolling || (address !== undefined && Number(address.port || 443) === instance.port);
}
