export const byId = (id) => document.getElementById(id);

export const figure = (value) => String(Number(value.toPrecision(6)));

/** Cells are set as text, so a name from a file can never become markup. */
export function tableRow(...cells) {
  const row = document.createElement('tr');
  for (const cell of cells) row.insertCell().textContent = cell;
  return row;
}
