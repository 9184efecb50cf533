import { strayIds } from '../../kinds/form/free-text.js';
import { fieldShape, type Need, type Shape, shapeFor } from '../../kinds/form/shape.js';
import { nounOf } from '../../kinds/index.js';
import { isRecord } from '../../model/compare.js';
import { asObject, type Json, type JsonObject, mapFields } from '../../model/json.js';
import { groupBy } from '../../model/lists.js';
import { nameKey } from '../../model/names.js';
import type { Setback } from '../../model/plan.js';
import { isReference, isReferenceList, isSplicedText, type Reference, splitTag } from '../../model/reference.js';
import type { Scope, ScopeMode } from '../../model/vocabulary.js';
import type { Context } from '../context.js';

/** A body whose references have been held against what the destination will have. */
export interface Fit {
  /** Without the references that are missing. */
  body: JsonObject;
  refusal?: Setback;
  followUps: string[];
  /** What was narrowed: worth saying, but nothing to act on. */
  remarks: string[];
  /** The fields that an Ignore mode left without any of their references. */
  emptied: string[];
}

type Verdict = 'errored' | 'skipped' | 'narrowed' | 'widened' | 'dropped';

const VERDICTS: Record<ScopeMode | Exclude<Need, Scope | 'exclusion'>, { someMissing: Verdict; allMissing: Verdict }> =
  {
    ErrorUnlessExactMatch: { someMissing: 'errored', allMissing: 'errored' },
    SkipUnlessExactMatch: { someMissing: 'skipped', allMissing: 'skipped' },
    ErrorUnlessPartialMatch: { someMissing: 'narrowed', allMissing: 'errored' },
    SkipUnlessPartialMatch: { someMissing: 'narrowed', allMissing: 'skipped' },
    IgnoreMismatch: { someMissing: 'narrowed', allMissing: 'widened' },
    IgnoreMismatchOnNewLeaveExistingAlone: { someMissing: 'narrowed', allMissing: 'widened' },
    required: { someMissing: 'errored', allMissing: 'errored' },
    limit: { someMissing: 'narrowed', allMissing: 'skipped' },
    optional: { someMissing: 'dropped', allMissing: 'dropped' },
  };

/** `existing` is the destination's counterpart, for the mode that leaves its scopes alone. */
export function fit(
  body: JsonObject,
  shape: Shape,
  context: Context,
  project: string | undefined,
  existing?: JsonObject,
): Fit {
  const fitter = new Fitter(context, project);
  fitter.result.body = fitter.record(body, shape, existing);
  return fitter.result;
}

class Fitter {
  readonly result: Fit = { body: {}, followUps: [], remarks: [], emptied: [] };

  constructor(
    private readonly context: Context,
    private readonly project: string | undefined,
  ) {}

  record(record: JsonObject, declared: Shape | undefined, existing: JsonObject | undefined): JsonObject {
    const shape = shapeFor(declared, record);
    return mapFields(record, (value, key) => this.field(key, value, fieldShape(shape, key), existing));
  }

  private field(
    key: string,
    value: Json | undefined,
    shape: Shape | undefined,
    existing: JsonObject | undefined,
  ): Json | undefined {
    if (!shape) return value;
    if (isRecord(value)) return this.record(value, shape, existing && asObject(existing[key]));
    if (Array.isArray(value) && value.some(isRecord))
      return value.map((member) => this.field(key, member, shape, undefined) ?? null);
    if (!shape.reference) return value;

    const { need, to } = shape.reference;
    if (existing && this.leavesAlone(need)) return existing[key] ?? (Array.isArray(value) ? [] : null);
    if (typeof value === 'string' && to.length === 0) this.checkText(value, need);
    if (Array.isArray(value)) return this.list(key, value, need);
    // One approver is enough to keep an approval closed, and a comma list is most often of that sort.
    if (isReferenceList(value)) return this.rejoin(this.list(key, value.$list, need, need === 'required'));
    if (isSplicedText(value)) for (const piece of value.$text.filter(isReference)) this.list(key, [piece], need);
    return isReference(value) ? (this.list(key, [value], need)[0] ?? null) : value;
  }

  private leavesAlone(need: Need): boolean {
    const scope = need === 'exclusion' ? 'process-environment' : need;
    return this.context.rules.scopeMatching[scope as Scope] === 'IgnoreMismatchOnNewLeaveExistingAlone';
  }

  private rejoin(items: Json[]): Json {
    return items.some(isReference) ? { $list: items } : items.join(',');
  }

  private list(key: string, values: Json[], need: Need, oneIsEnough = false): Json[] {
    const missing = values.filter(isReference).filter((reference) => this.isMissing(reference, need));
    if (missing.length === 0) return values;
    const found = values.filter((value) => !missing.includes(value as Reference));
    if (need === 'exclusion') {
      this.result.remarks.push(`An exclusion was dropped: ${describeLack(missing)}.`);
      return found;
    }

    const mode =
      need === 'required' || need === 'limit' || need === 'optional' ? need : this.context.rules.scopeMatching[need];
    const verdicts = VERDICTS[mode];
    const verdict = losesRestriction(missing, found)
      ? verdicts.allMissing
      : oneIsEnough
        ? 'dropped'
        : verdicts.someMissing;
    const lack = describeLack(missing);
    const setting = mode === need ? '' : `, or change scope-matching for ${need} (now ${mode})`;
    if (verdict === 'narrowed') this.result.remarks.push(`Narrowed: ${lack}.`);
    else if (verdict === 'dropped')
      this.result.followUps.push(
        `It was copied without one or more of its references: ${lack}. Add by hand what is still wanted.`,
      );
    else if (verdict !== 'widened')
      this.refuse(verdict, `It refers to something that is missing: ${lack}. ${cureFor(missing)}${setting}.`);
    else {
      this.result.emptied.push(key);
      const effect = key === 'Value' ? 'It has no value' : `It now applies more widely than in the source (${need})`;
      this.result.followUps.push(`${effect}: ${lack}. Set it by hand.`);
    }
    return found;
  }

  private isMissing(reference: Reference, need: Need): boolean {
    const standing = this.context.standingOf(reference, this.project);
    if (standing.is === 'failed')
      this.refuse('errored', `It needs ${name(reference)}, which errored. Cure that first.`);
    if (standing.is === 'hidden' && need !== 'optional')
      this.refuse('errored', `It refers to ${name(reference)}, which cannot be seen. ${standing.why}`);
    return standing.is !== 'present';
  }

  /** An ID that means nothing in the source would mean something else in a destination that happens to use it. */
  private checkText(text: string, need: Need): void {
    for (const id of strayIds(text)) {
      const problem = `It holds "${id}", which looks like an ID but names nothing in the source`;
      if (!this.context.sides.destination.usesId(id))
        this.result.followUps.push(`${problem}. It was copied as text: check it.`);
      else
        this.refuse(
          need === 'required' ? 'errored' : 'skipped',
          `${problem}, and names something else in the destination. Correct it in the source.`,
        );
    }
  }

  private refuse(outcome: Setback['outcome'], reason: string): void {
    const { refusal } = this.result;
    if (!refusal || (refusal.outcome === 'skipped' && outcome === 'errored')) this.result.refusal = { outcome, reason };
  }
}

/** A tenant must match one tag of every tag set that is named, so losing a whole set widens as losing all does. */
function losesRestriction(missing: Reference[], found: Json[]): boolean {
  const groupOf = (value: Json): string =>
    isReference(value) && value.$ref === 'tags' ? nameKey(splitTag(value.name).set) : '';
  const remaining = groupBy(
    found.filter((value) => value !== ''),
    groupOf,
  );
  return missing.some((reference) => !remaining.has(groupOf(reference)));
}

const name = (reference: Reference): string =>
  `${nounOf(reference.$ref)} "${reference.name}"${reference.at ? ` (${reference.at})` : ''}`;

function describeLack(missing: Reference[]): string {
  const lack = (side: string, references: Reference[]): string[] =>
    references.length > 0 ? [`the ${side} has no ${references.map(name).join(', ')}`] : [];
  const isLostInSource = ({ dangling, $ref }: Reference): boolean => dangling === true && $ref !== 'github-connections';
  return [
    ...lack(
      'destination',
      missing.filter((reference) => !isLostInSource(reference)),
    ),
    ...lack('source', missing.filter(isLostInSource)),
  ].join(', and ');
}

const cureFor = (missing: Reference[]): string =>
  missing.every(({ dangling }) => dangling)
    ? 'Remove that reference in the source'
    : 'Have it copied too, create it in the destination, or map it with name-map';
