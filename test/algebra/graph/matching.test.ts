import { expect, test } from 'vitest';
import { compress, owners } from '../../../src/algebra/graph/adjacency.js';
import { cheapestMatching } from '../../../src/algebra/graph/matching.js';
import { forAll, range, settings, shuffled } from '../../support/models.js';

test('the duals prove a matching cheapest, also with dense rows and columns and with ties', () =>
  forAll(settings(250), ({ size, density }, random) => {
    const anywhere = () => Math.floor(size * Math.abs(random()));
    const places = shuffled(range(size), random).flatMap((j, i) => [
      [i, j],
      [i, anywhere()],
      [anywhere(), j],
    ]);
    for (const v of range(Math.floor(4 * density)).map(anywhere))
      places.push(
        ...range(size).flatMap((w) => [
          [v, w],
          [w, v],
        ]),
      );
    const pattern = compress(
      size,
      size,
      places.map(([i]) => i),
      places.map(([, j]) => j),
    );
    const costs = Float64Array.from(pattern.neighbors, () => Math.round(20 * random()));
    const { columnOfRow, rowDual, columnDual } = cheapestMatching(pattern, costs);
    const rowOf = owners(pattern);
    const slack = costs.map((cost, at) => cost - rowDual[rowOf[at]] - columnDual[pattern.neighbors[at]]);
    expect(Array.from(columnOfRow.toSorted())).toEqual(range(size));
    expect(slack.every((value) => value >= 0)).toBe(true);
    expect(
      slack.filter((value, at) => columnOfRow[rowOf[at]] === pattern.neighbors[at] && value === 0),
    ).toHaveLength(size);
  }));
