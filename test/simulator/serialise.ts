import { randomUUID } from 'node:crypto';

const MARK = randomUUID();
let pending: string[] = [];

/** A value that many answers repeat, turned into JSON once. Only `serialise` can write it out. */
export class Verbatim {
  #json: string;

  constructor(value: unknown) {
    this.#json = JSON.stringify(value);
  }

  toJSON() {
    pending.push(this.#json);
    return MARK;
  }
}

export function serialise(value: unknown): string {
  pending = [];
  const [first, ...rest] = JSON.stringify(value).split(`"${MARK}"`);
  return first + rest.map((text, at) => pending[at] + text).join('');
}
