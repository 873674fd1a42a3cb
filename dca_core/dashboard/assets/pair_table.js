// A table of pairs: a click on a heading sorts it, and a click on a row selects that pair.

// Four digits for the column's largest number, unless fewer show every number exactly.
function formatter(values) {
  const numbers = values.filter((value) => typeof value === "number");
  const largest = numbers.reduce((most, value) => Math.max(most, Math.abs(value)), 1e-9);
  let decimals = 0;
  const exact = (value) => Number(value.toFixed(decimals)) === value;
  while (decimals < 3 - Math.floor(Math.log10(largest)) && !numbers.every(exact)) decimals += 1;
  return (value) => (typeof value === "number" ? value.toFixed(decimals) : value);
}

const collator = new Intl.Collator(undefined, { numeric: true });

function compare(a, b, direction) {
  if (a === null || b === null) return (a === null) - (b === null);
  return direction * (typeof a === "number" ? a - b : collator.compare(a, b));
}

class PairTable {
  constructor(parent) {
    this.root = parent.appendChild(document.createElement("div"));
    this.root.className = "dcax-table";
  }

  update(data, report) {
    this.report = report;
    this.root.dataset.key = data.key;
    this.root.style.height = data.height;
    const moved = data.selected !== this.selected;
    this.selected = data.selected;
    if (data.table !== this.table) {
      this.table = data.table;
      this.build();
    }
    this.highlight(moved);
  }

  sortBy(name) {
    this.direction = name === this.sorted ? -this.direction : 1;
    this.sorted = name;
    this.build();
    this.highlight(false);
    this.root.scrollTop = 0;
  }

  build() {
    const { columns, data: rows } = JSON.parse(this.table);
    const [i, j, by] = ["i", "j", this.sorted].map((name) => columns.indexOf(name));
    if (by >= 0) rows.sort((a, b) => compare(a[by], b[by], this.direction));
    const formats = columns.map((_, k) => formatter(rows.map((row) => row[k])));
    const numeric = columns.map((_, k) => rows.some((row) => typeof row[k] === "number"));
    const table = document.createElement("table");
    const head = table.createTHead().insertRow();
    columns.forEach((name, k) => {
      const cell = head.appendChild(document.createElement("th"));
      cell.classList.toggle("number", numeric[k]);
      if (k === by) cell.ariaSort = this.direction > 0 ? "ascending" : "descending";
      const button = cell.appendChild(document.createElement("button"));
      Object.assign(button, { textContent: name, onclick: () => this.sortBy(name) });
    });
    const body = table.createTBody();
    for (const values of rows) {
      const pair = [values[i] - 1, values[j] - 1];
      const row = body.appendChild(document.createElement("tr"));
      row.dataset.pair = pair.join(",");
      row.tabIndex = 0;
      row.onclick = () => this.report("clicked", pair);
      row.onkeydown = (event) => event.key === "Enter" && row.click();
      values.forEach((value, k) => {
        const cell = row.insertCell();
        cell.classList.toggle("number", numeric[k]);
        cell.textContent = value === null ? "" : formats[k](value);
      });
    }
    this.root.replaceChildren(table);
  }

  highlight(reveal) {
    this.root.querySelector("[aria-selected]")?.removeAttribute("aria-selected");
    const row = this.root.querySelector(`[data-pair="${JSON.parse(this.selected)}"]`);
    if (!row) return;
    row.setAttribute("aria-selected", "true");
    const below = row.offsetTop - this.root.scrollTop;
    if (reveal && (below < row.offsetHeight || below > this.root.clientHeight - row.offsetHeight)) {
      this.root.scrollTop = row.offsetTop - this.root.clientHeight / 2;
    }
  }
}

export default function ({ data, parentElement, setTriggerValue }) {
  parentElement.dcaxTable ??= new PairTable(parentElement);
  parentElement.dcaxTable.update(data, setTriggerValue);
}
