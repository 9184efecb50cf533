import { createHash } from 'node:crypto';
import { fieldShape, type Shape, shapeFor } from '../../kinds/form/shape.js';
import { isBlank, isRecord, same } from '../../model/compare.js';
import { asList, asObject, asObjects, asText, type Json, type JsonObject } from '../../model/json.js';
import { agreeInOrder, keyed } from '../../model/lists.js';
import { compareText } from '../../model/names.js';
import { isReference, isReferenceList, isSplicedText, nameIn } from '../../model/reference.js';
import type { Change } from '../../model/result.js';
import { isSecret } from '../../model/secret.js';

/** The differences between two bodies, for people to read. It has names for IDs, and never a secret. */
export function diff(before: JsonObject, after: JsonObject, declared: Shape | undefined, path = ''): Change[] {
  const shape = shapeFor(declared, after);
  const keys = [...new Set([...Object.keys(after), ...Object.keys(before)])].sort(compareText);
  return keys.flatMap((key) =>
    diffValue(before[key], after[key], fieldShape(shape, key), path ? `${path}.${key}` : key),
  );
}

function diffValue(
  before: Json | undefined,
  after: Json | undefined,
  shape: Shape | undefined,
  path: string,
): Change[] {
  if (same(before, after)) return [];
  if ([...asList(before), ...asList(after)].some(isRecord))
    return diffMembers(asObjects(before), asObjects(after), shape, path);
  const isRecordOrBlank = (value: Json | undefined): boolean => isRecord(value) || isBlank(value);
  if (isRecordOrBlank(before) && isRecordOrBlank(after)) return diff(asObject(before), asObject(after), shape, path);
  const [from, to] = [before, after].map((value) => (path === 'Image' ? showImage(value) : show(value)));
  return [{ path, ...(from && { before: from }), ...(to && { after: to }) }];
}

function diffMembers(before: JsonObject[], after: JsonObject[], shape: Shape | undefined, path: string): Change[] {
  const keyOf = shape?.key ?? (() => '');
  const [was, is] = [keyed(before, keyOf), keyed(after, keyOf)];
  const labelOf = (member: JsonObject): string =>
    (shape?.unordered && shape.label?.(member)) || asText(member.Name) || nameIn(member.Project ?? member.UserRoleId);
  const keys = [...new Set([...is.keys(), ...was.keys()])];
  const changes = (shape?.unordered ? keys.sort(compareText) : keys).flatMap((key, index) => {
    const [old = {}, current = {}] = [was.get(key), is.get(key)];
    return diff(old, current, shape, `${path}[${labelOf(current) || labelOf(old) || index + 1}]`);
  });
  if (shape?.unordered || agreeInOrder([...was.keys()], [...is.keys()])) return changes;
  return [...changes, orderChange(`${path} (order)`, before.map(labelOf), after.map(labelOf))];
}

export const orderChange = (path: string, before: string[], after: string[]): Change => ({
  path,
  before: before.join('\n'),
  after: after.join('\n'),
});

function show(value: Json | undefined): string {
  if (value === undefined || value === null) return '';
  if (Array.isArray(value)) return value.map(show).sort(compareText).join(', ');
  if (isReference(value))
    return value.package ?? [value.project, value.runbook, value.name].filter(Boolean).join(' / ');
  if (isReferenceList(value)) return show(value.$list);
  if (isSplicedText(value)) return value.$text.map(show).join('');
  if (!isSecret(value)) return typeof value === 'object' ? JSON.stringify(value) : String(value);
  if (value.variable) return `(secret from ${value.variable})`;
  return value.address ? '(placeholder)' : value.$secret ? '(stored secret)' : '';
}

const showImage = (base64: Json | undefined): string =>
  base64 ? `(image ${createHash('sha256').update(asText(base64)).digest('hex').slice(0, 12)})` : '';
