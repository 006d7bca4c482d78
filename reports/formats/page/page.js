"use strict";
// Opens a figure to show what makes it. The data is made by trace.py. Text is only ever set as text.

const WHOLE_ROW = -1;
const ENTRIES_AT_ONCE = 200;
const ENERGY_DECIMALS = 3;
const LAST_DAY = "9999-12-31";
const dialog = document.getElementById("trace");
const source = document.getElementById("trace-data");
let unpacking, data;
let trail = []; // what has been opened, each from the one before

async function unpack() {
  const bytes = Uint8Array.from(atob(source.textContent), (letter) => letter.charCodeAt(0));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream("deflate"))).json();
}

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

function button(className, action, ...children) {
  const made = element("button", className, ...children);
  made.addEventListener("click", action);
  return made;
}

// Amounts are whole minor units or watt-hours, added as BigInt so that no sum is rounded.
function exact(amount, isEnergy) {
  const decimals = isEnergy ? ENERGY_DECIMALS : data.decimals;
  const [size, scale] = [amount < 0 ? -BigInt(amount) : BigInt(amount), 10n ** BigInt(decimals)];
  const fraction = decimals ? "." + String(size % scale).padStart(decimals, "0") : "";
  return (amount < 0 ? "-" : "") + (size / scale).toLocaleString(data.grouping) + fraction;
}

function shown(line, value) {
  return typeof value === "string" ? value : exact(value, line.unit === "energy");
}

function withUnit(line, value) {
  if (typeof value === "string") return value;
  return `${shown(line, value)} ${line.unit === "energy" ? "kWh" : data.currency}`;
}

function added(amounts) {
  return amounts.reduce((sum, amount) => sum + BigInt(amount), 0n);
}

function valueOf(line, column) {
  if (column !== WHOLE_ROW) return line.values[column];
  return line.adds ? added(line.values) : "";
}

function part(label, amount, action) {
  const children = [element("span", "", label), element("span", "amount", amount)];
  return action ? button("part", action, ...children) : element("div", "part", ...children);
}

function link(number, column, label, amount) {
  const line = data.lines[number];
  return part(label, amount ?? withUnit(line, valueOf(line, column)), () => open({ number, column }));
}

// The sum is worked out here from what is listed, and so is a check on the figure.
function sumOf(line, column, sum) {
  const row = part(data.words.sum, shown(line, sum));
  row.classList.add("sum");
  const agrees = sum === BigInt(valueOf(line, column));
  return [row, element("p", agrees ? "quiet" : "bad", agrees ? data.words.agrees : data.words.differs)];
}

function overColumns(number, first, stop, detail = () => "") {
  const line = data.lines[number];
  return data.sheets[line.sheet].columns.slice(first, stop).map((column, at) => {
    const label = [column.name, detail(first + at)].filter(Boolean).join(" · ");
    return link(number, first + at, label, shown(line, line.values[first + at]));
  });
}

function rowsView(line, column) {
  const parts = line.sum
    .map(([sign, number]) => ({ sign, number, row: data.lines[number] }))
    .filter(({ row }) => row.values.some(Boolean));
  const amounts = parts.map(({ sign, row }) => sign * row.values[column]);
  const links = parts.map(({ sign, number, row }) =>
    link(number, column, `${sign > 0 ? "+" : "−"} ${row.label}`, shown(row, row.values[column])),
  );
  return [...links, ...sumOf(line, column, added(amounts))];
}

// A take is the postings of a selection within some periods and days, and the sign that they count with.
function takesOf(line, column) {
  if (line.takes) return line.takes;
  const { start, stop } = data.sheets[line.sheet].columns[column];
  const spans = { movement: [start, stop], opening: [0, start], closing: [0, stop] };
  return line.terms.map(([sign, selection, when]) => [sign, selection, ...spans[when], "", LAST_DAY]);
}

function contributions(journal, takes) {
  const selected = takes.map(([, selection]) => new Set(journal.selections[selection]));
  const [entries, byAccount] = [[], new Map()];
  journal.places.forEach((places, index) => {
    const [period, day] = [journal.periods[index], journal.dates[index]];
    const counted = places.map((place, at) => {
      const times = takes.reduce((sum, [sign, , start, stop, after, through], take) => {
        const isTaken = start <= period && period < stop && after < day && day <= through;
        return isTaken && selected[take].has(place) ? sum + sign : sum;
      }, 0);
      if (!times) return 0n;
      const [account, amount] = [journal.accounts[place], BigInt(times) * BigInt(journal.amounts[index][at])];
      byAccount.set(account, (byAccount.get(account) ?? 0n) + amount);
      return amount;
    });
    const amount = added(counted);
    if (amount) entries.push({ index, amount, counted, period, day });
  });
  entries.sort((one, other) => one.period - other.period || (one.day > other.day) - (one.day < other.day));
  return { entries, byAccount: [...byAccount].filter(([, amount]) => amount).sort() };
}

function entryView(line, journal, { index, amount, counted }) {
  const postings = journal.places[index].map((place, at) => {
    const posted = journal.amounts[index][at];
    return element(
      "div",
      counted[at] ? "posting counted" : "posting",
      element("span", "", posted < 0 ? data.words.credit : data.words.debit),
      element("span", "", journal.accounts[place]),
      element("span", "", exact(Math.abs(posted), journal.isEnergy[index])),
    );
  });
  const origin = element("span", "origin", ` #${journal.numbers[index]} ${journal.origins[index]}`);
  return element(
    "div",
    "entry",
    element("span", "", element("b", "", journal.dates[index]), origin),
    element("b", "amount", shown(line, amount)),
    element("span", "memo", journal.memos[index]),
    ...postings,
  );
}

// A real book may put many thousands of entries behind one figure.
function entryList(line, journal, entries) {
  const list = entries.slice(0, ENTRIES_AT_ONCE).map((each) => entryView(line, journal, each));
  return [...list, ...folded(line, journal, data.words.more, entries.slice(ENTRIES_AT_ONCE))];
}

function folded(line, journal, label, entries) {
  const row = part(`${label} (${entries.length})`, shown(line, added(entries.map((each) => each.amount))), () => {
    const rows = entryList(line, journal, entries);
    row.replaceWith(...rows);
    rows[0].tabIndex = -1;
    rows[0].focus();
  });
  return entries.length ? [row] : [];
}

function entriesView(line, column) {
  const journal = data.journals[line.journal];
  const { entries, byAccount } = contributions(journal, takesOf(line, column));
  const start = data.sheets[line.sheet]?.columns[column].start ?? 0;
  const accounts = byAccount.map(([name, amount]) => part(name, shown(line, amount)));
  return [
    ...(accounts.length > 1 ? [element("h3", "", data.words.accounts), element("div", "accounts", ...accounts)] : []),
    element("h3", "", entries.length ? data.words.entries : data.words.no_entries),
    ...folded(line, journal, data.words.earlier, entries.filter(({ period }) => period < start)),
    ...entryList(line, journal, entries.filter(({ period }) => period >= start)),
    ...sumOf(line, column, added(entries.map((each) => each.amount))),
  ];
}

function workedView(line) {
  const links = line.from.map(([number, column]) => {
    const other = data.lines[number];
    const sheet = data.sheets[other.sheet];
    const where = sheet ? [sheet.columns[column]?.name, sheet.title, data.journals.length > 1 && sheet.book] : [];
    return link(number, column, [other.label, ...where].filter(Boolean).join(" · "));
  });
  return [...line.notes.map((note) => element("p", "", note)), ...links];
}

function view(number, column) {
  const line = data.lines[number];
  const note = (words) => element("p", "", words);
  if (line.from) return workedView(line);
  if (column === WHOLE_ROW) return overColumns(number, 0, line.values.length);
  if (line.outside?.includes(column)) return [note(data.words.outside)];
  if (line.terms || line.takes) return entriesView(line, column);
  if (line.sum) return rowsView(line, column);
  if (line.ratio) {
    const sides = line.ratio.map((side, at) => link(side, column, (at ? "÷ " : "") + data.lines[side].label));
    return line.values[column] === data.words.undefined ? [note(data.words.no_ratio), ...sides] : sides;
  }
  if (line.rows) return [note(line.note), ...line.rows.map((row) => link(row, column, data.lines[row].label))];
  if (line.window) {
    const [row, first, last] = line.window;
    if (column + first < 0 || column + last >= line.values.length) return [note(line.note)];
    return [element("h3", "", data.lines[row].label), ...overColumns(row, column + first, column + last + 1)];
  }
  const other = data.lines[line.running ?? line.ahead];
  if (line.steps) {
    const step = (at) => line.steps[at];
    const years = overColumns(line.ahead, column, line.steps.findLastIndex(Boolean) + 1, step);
    return [note(data.words.ahead), element("h3", "", other.label), ...years];
  }
  const years = overColumns(line.running, 0, column + 1);
  return [element("h3", "", other.label), ...years, ...sumOf(line, column, added(other.values.slice(0, column + 1)))];
}

function render() {
  const { number, column } = trail.at(-1);
  const line = data.lines[number];
  const sheet = data.sheets[line.sheet];
  const period = sheet?.columns[column];
  const back = button("", () => (trail.pop(), render()), `← ${data.words.back}`);
  const where = element("span", "", sheet ? `${sheet.title} · ${sheet.book}` : "");
  const close = button("", () => dialog.close(), data.words.close);
  const figure = element("span", "figure", withUnit(line, valueOf(line, column)));
  const title = element("h2", "", element("span", "", line.label), figure);
  Object.assign(title, { id: "trace-title", tabIndex: -1 });
  dialog.replaceChildren(
    element("div", "bar", ...(trail.length > 1 ? [back] : []), where, close),
    title,
    element("p", "quiet", period ? [period.name, period.dates].filter(Boolean).join(" · ") : ""),
    ...view(number, column),
  );
  if (!dialog.open) dialog.showModal();
  dialog.scrollTop = 0;
  title.focus({ preventScroll: true });
}

function open(figure) {
  trail.push(figure);
  render();
}

async function openFrom(cell) {
  if (!window.DecompressionStream) return alert(source.dataset.unable);
  data = await (unpacking ??= unpack());
  const [number, column] = cell.dataset.trace.split(" ").map(Number);
  trail = [];
  open({ number, column });
}

// Each table is one stop for the Tab key; the arrows move within it.
function focusCell(cell) {
  cell.closest("table").querySelector("td[tabindex]").removeAttribute("tabindex");
  cell.tabIndex = 0;
  cell.focus();
}

function neighbour(cell, [down, across]) {
  const rows = cell.closest("table").rows;
  let [row, column, found] = [cell.parentElement.rowIndex, cell.cellIndex];
  do found = rows[(row += down)]?.cells[(column += across)];
  while (found && !found.dataset.trace);
  return found;
}

const MOVES = { ArrowUp: [-1, 0], ArrowDown: [1, 0], ArrowLeft: [0, -1], ArrowRight: [0, 1] };

for (const table of document.querySelectorAll(".scroll table")) {
  table.querySelector("td[data-trace]")?.setAttribute("tabindex", 0);
}

document.addEventListener("click", ({ target }) => {
  const cell = target.closest("[data-trace]");
  if (cell?.matches("td")) focusCell(cell);
  if (cell) openFrom(cell);
});

dialog.addEventListener("click", ({ target, clientX, clientY }) => {
  const { left, right, top, bottom } = dialog.getBoundingClientRect();
  const isOutside = clientX < left || clientX > right || clientY < top || clientY > bottom;
  if (target === dialog && isOutside) dialog.close();
});

document.addEventListener("keydown", (event) => {
  const cell = event.target.closest("td[data-trace]");
  if (!cell || event.altKey || event.ctrlKey || event.metaKey) return;
  if (event.key === "Enter" || event.key === " ") openFrom(cell);
  else if (event.key in MOVES) focusCell(neighbour(cell, MOVES[event.key]) ?? cell);
  else return;
  event.preventDefault();
});
