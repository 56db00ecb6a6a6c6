// Cliques of a small graph, held as a full table: `joined[v][w]` is 1 for an edge.
export type Joined = readonly Uint8Array[];

export function complementGraph(joined: Joined): Joined {
  return joined.map((row, v) => row.map((edge, w) => (edge || v === w ? 0 : 1)));
}

/**
 * The maximal cliques of a chordal graph in running-intersection order, or undefined for any other graph. This is
 * Tarjan and Yannakakis's maximum cardinality search.
 */
export function chordalCliques(joined: Joined): number[][] | undefined {
  const earlier = joined.map((): number[] => []);
  const open = new Set(joined.keys());
  const cliques: number[][] = [];
  while (open.size > 0) {
    let v = -1;
    for (const w of open) if (v < 0 || earlier[w].length > earlier[v].length) v = w;
    open.delete(v);
    // The earlier neighbours must form a clique; by induction it is enough that the last is joined to the rest.
    const last = earlier[v].at(-1)!;
    if (!earlier[v].every((w) => w === last || joined[last][w])) return undefined;
    if (cliques.at(-1)?.length === earlier[v].length) cliques[cliques.length - 1].push(v);
    else cliques.push([...earlier[v], v]);
    for (const w of open) if (joined[v][w]) earlier[w].push(v);
  }
  return cliques;
}

/** Maximal cliques that hold every edge: never more than there are edges, though a graph can have exponentially many. */
export function coveringCliques(joined: Joined): number[][] {
  const uncovered = joined.map((row) => row.slice());
  const cliques: number[][] = [];
  joined.forEach((row, v) => {
    const neighbors = [...row.keys()].filter((w) => row[w]);
    while (uncovered[v].includes(1)) {
      const clique = [v];
      for (let candidates = neighbors; candidates.length > 0;) {
        const next = candidates.find((w) => uncovered[v][w]) ?? candidates[0];
        clique.push(next);
        candidates = candidates.filter((w) => joined[next][w]);
      }
      for (const a of clique) for (const b of clique) uncovered[a][b] = 0;
      cliques.push(clique);
    }
  });
  return cliques;
}

export function countPairs(joined: Joined): { edges: number; missing: number } {
  const edges = joined.reduce((total, row) => row.reduce((sum, edge) => sum + edge, total), 0) / 2;
  return { edges, missing: (joined.length * (joined.length - 1)) / 2 - edges };
}

export function edgesOf(joined: Joined): number[][] {
  return joined.flatMap((row, v) => [...row.keys()].filter((w) => w > v && row[w]).map((w) => [v, w]));
}
