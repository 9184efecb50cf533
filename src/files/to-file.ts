import { stringify } from 'yaml';
import { fieldShape, type Shape, shapeFor } from '../kinds/form/shape.js';
import { DEFINITIONS } from '../kinds/index.js';
import { variableShape } from '../kinds/variables.js';
import { isRecord } from '../model/compare.js';
import { asObjects, isObject, type Json, type JsonObject, omit } from '../model/json.js';
import { compareText } from '../model/names.js';
import { isReference, mapReferences, type Reference } from '../model/reference.js';
import type { Resource } from '../model/resource.js';
import { isSecret } from '../model/secret.js';
import { BANNER, FORMAT_VERSION } from './format.js';
import { nearlyKnown } from './spelling.js';

/** These lead, as a reader looks for them first, and the long ones trail. All other keys are sorted. */
const LEADING = ['Name', 'Description', 'ActionType', 'Project', 'VariableSet', 'Template', 'Value', 'Scope'];
const TRAILING = ['Properties', 'Actions', 'Script'];

// Quoting for YAML 1.1 too keeps `No` and `on` text for whatever other tool reads the files.
const STYLE = { lineWidth: 0, blockQuote: 'literal', aliasDuplicateObjects: false, compat: 'yaml-1.1' } as const;

export const toYaml = (content: JsonObject): string =>
  `${BANNER}\n${stringify({ formatVersion: FORMAT_VERSION, ...content }, STYLE)}`;

export function toFile({ kind, name, role, body }: Resource): string {
  // A subscription always arrives disabled, so its switch says nothing about the space that the files describe.
  const own = omit(body, kind === 'subscriptions' ? ['Name', 'IsDisabled'] : ['Name']);
  const spec = recordToFile(
    mapReferences(own, (reference) => omit(reference, ['at'])),
    DEFINITIONS[kind].shape,
  );
  return toYaml({ kind, name: name || undefined, role, spec });
}

function recordToFile(record: JsonObject, declared: Shape | undefined): JsonObject {
  const shape = shapeFor(declared, record);
  const isLeftOut = (key: string, value: Json): boolean =>
    JSON.stringify(shape?.defaults?.[key]) === JSON.stringify(value) || (declared === variableShape && isSecret(value));
  // Octopus turns empty text into null as it saves. In a bag, empty text may be meant.
  const written = Object.entries(record).map(([key, value]): [string, Json] => [
    key,
    value === '' && !shape?.bag ? null : valueToFile(value, fieldShape(shape, key)),
  ]);
  const fields = Object.fromEntries(written.filter(([key, value]) => !isLeftOut(key, value)));
  // A real field that resembles a known one is told from a typing mistake by having the known one beside it.
  for (const key of Object.keys(fields)) {
    for (let known = nearlyKnown(key, fields, shape); known; known = nearlyKnown(key, fields, shape))
      fields[known] = shape?.defaults?.[known] ?? null;
  }
  const rank = (key: string): number =>
    shape?.bag ? 0 : LEADING.includes(key) ? LEADING.indexOf(key) - LEADING.length : TRAILING.indexOf(key) + 1;
  return Object.fromEntries(Object.entries(fields).sort(([a], [b]) => rank(a) - rank(b) || compareText(a, b)));
}

function valueToFile(value: Json | undefined, shape: Shape | undefined): Json {
  if (typeof value === 'string') return textToFile(value);
  if (isReference(value)) return isPlain(value, shape) ? value.name : value;
  if (isRecord(value)) return recordToFile(value, shape);
  if (!Array.isArray(value)) return value ?? null;
  const { key, unordered, reference, additive } = shape ?? {};
  const members = key && unordered ? asObjects(value).toSorted((a, b) => compareText(key(a), key(b))) : value;
  const written = members.map((member) => valueToFile(member, shape));
  // Equal spaces give equal bytes. Of a project's variable sets, though, the order counts.
  const isSet = reference
    ? !(additive && reference.to.length > 1) && reference.to.length > 0
    : shape !== undefined && !value.some(isObject);
  return isSet ? written.sort((a, b) => compareText(JSON.stringify(a), JSON.stringify(b))) : written;
}

/** Block text cannot hold carriage returns, and Git and editors would change them, so they are noted instead. */
function textToFile(text: string): Json {
  const lines = text.split('\r\n');
  return lines.length > 1 && !lines.some((line) => /[\r\n]/.test(line)) ? { $crlf: lines.join('\n') } : text;
}

/** Whether the field alone says what kind of thing the name is. */
function isPlain({ $ref, name, ...qualifiers }: Reference, shape: Shape | undefined): boolean {
  const isDeclared = shape?.reference?.to[0] === $ref && !shape.reference.commaList;
  return isDeclared && Object.values(qualifiers).every((value) => value === undefined) && !name.includes('#{');
}
