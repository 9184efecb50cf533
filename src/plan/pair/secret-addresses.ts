import { fieldShape, type Shape, shapeFor } from '../../kinds/form/shape.js';
import { DEFINITIONS } from '../../kinds/index.js';
import { isRecord } from '../../model/compare.js';
import { type Json, type JsonObject, mapFields } from '../../model/json.js';
import { nameKey } from '../../model/names.js';
import type { Address, Resource } from '../../model/resource.js';
import { isSecret, secretsIn } from '../../model/secret.js';

/** A thing's one obvious secret goes by the thing's own address. Any other adds the name of its field. */
const MAIN_SECRETS = new Set([
  'Password',
  'Token',
  'SecretKey',
  'PrivateKeyFile',
  'JsonKey',
  'CertificateBytes',
  'ServiceAccountJsonKey',
  'Value',
  'DefaultValue',
]);

/** Gives each secret of the source its address, and the environment variable that `secret-values` names for it. */
export function addressSecrets(resources: readonly Resource[], secretValues: ReadonlyMap<string, string>): Resource[] {
  const variables = new Map([...secretValues].map(([address, variable]) => [nameKey(address), variable]));

  const inRecord = (record: JsonObject, declared: Shape | undefined, path: string): JsonObject => {
    const shape = shapeFor(declared, record);
    return mapFields(record, (value, key) => {
      const isNamed = shape?.bag || (isSecret(value) && !MAIN_SECRETS.has(key));
      return inValue(value, fieldShape(shape, key), isNamed ? `${path}/${key}` : path);
    });
  };
  const inValue = (value: Json | undefined, shape: Shape | undefined, path: string): Json | undefined => {
    if (isSecret(value))
      return value.$secret
        ? { $secret: true, address: path, variable: variables.get(nameKey(path)) }
        : { $secret: false };
    if (isRecord(value)) return inRecord(value, shape, shape?.label ? `${path}/${shape.label(value)}` : path);
    return Array.isArray(value) ? value.map((member) => inValue(member, shape, path) ?? null) : value;
  };

  return resources.map((resource) =>
    secretsIn(resource.body).length === 0
      ? resource
      : { ...resource, body: inRecord(resource.body, DEFINITIONS[resource.kind].shape, pathOf(resource)) },
  );
}

function pathOf({ kind, name, owner }: Address): string {
  if (!owner) return `${kind}/${name}`;
  if (kind === 'steps' && name) return `${pathOf(owner)}/runbooks/${name}/steps`;
  return [pathOf(owner), kind === 'tenant-variables' ? 'variables' : kind, name].filter(Boolean).join('/');
}
