/** An array of rows. */
export function tabulate<T>(rows: number, columns: number, entry: (i: number, j: number) => T): T[][] {
  // An array that grew by `push` would keep room for 17 entries at least, and for up to half as many again as it has.
  const table = new Array<T[]>(rows);
  for (let i = 0; i < rows; i++) {
    const row = new Array<T>(columns);
    for (let j = 0; j < columns; j++) row[j] = entry(i, j);
    table[i] = row;
  }
  return table;
}

/** Where each of some consecutive pieces begins, and then where the last one ends. */
export function startsOf(sizes: ArrayLike<number>): Int32Array {
  const start = new Int32Array(sizes.length + 1);
  for (let k = 0; k < sizes.length; k++) start[k + 1] = start[k] + sizes[k];
  return start;
}

/** list[indices], as a new array. */
export function gatherList<T>(list: ArrayLike<T>, indices: ArrayLike<number>): T[] {
  const picked = new Array<T>(indices.length);
  for (let k = 0; k < indices.length; k++) picked[k] = list[indices[k]];
  return picked;
}
