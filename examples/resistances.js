// The effective resistance from each node of a network to the ground is the diagonal of the inverse of its Laplacian.
// A new resistor changes two rows and columns, so the factorization is updated and not computed again.
import { factorize, SparseMatrix, thinMembrane } from 'pathsum';

const size = 30 * 30;
/** The Laplacian of one resistor of 1 Ω: between two nodes, or from one node to the ground. */
function resistor(...nodes) {
  const row = SparseMatrix.fromTriplets({
    rows: 1,
    columns: size,
    rowIndices: nodes.map(() => 0),
    columnIndices: nodes,
    values: [1, -1].slice(0, nodes.length),
  });
  return row.transpose().product(row);
}

let network = factorize(thinMembrane(30, 30).precision.add(resistor(0)));
console.log(`The far corner has ${network.inverseDiagonal()[size - 1].toFixed(4)} Ω.`);
for (const node of [0, 29, 435]) {
  network = network.update(resistor(node, size - 1));
  console.log(`With a resistor to node ${node}: ${network.inverseDiagonal()[size - 1].toFixed(4)} Ω.`);
}
