import { identityOrder } from './adjacency.js';

/** Union-find with path halving. */
export class DisjointSets {
  private readonly parent: Int32Array;

  constructor(size: number) {
    this.parent = identityOrder(size);
  }

  find(v: number): number {
    const { parent } = this;
    while (parent[v] !== v) v = parent[v] = parent[parent[v]];
    return v;
  }

  /** Joins two sets under the smaller of their names. False if they were one already. */
  union(v: number, w: number): boolean {
    const a = this.find(v);
    const b = this.find(w);
    this.parent[Math.max(a, b)] = Math.min(a, b);
    return a !== b;
  }
}
