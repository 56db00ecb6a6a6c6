/** What higher layers have derived from an immutable object. The object holds its memo, so both go together. */
export class Memo<Owner> {
  readonly #owner: Owner;
  readonly #results = new Map<(owner: Owner) => unknown, unknown>();

  constructor(owner: Owner) {
    this.#owner = owner;
  }

  /** `derive` of the owner, which is computed only once. */
  get<Result>(derive: (owner: Owner) => Result): Result {
    if (!this.#results.has(derive)) this.#results.set(derive, derive(this.#owner));
    return this.#results.get(derive) as Result;
  }
}
