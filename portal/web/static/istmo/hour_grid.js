// Draws each web/hour_grid.html with Tabulator. Cells stay text here: only the server reads them as numbers.
// After each change the holder gets a bubbling "hour-grid:change", whose detail has every row's cells by key.

const HOURS = [...Array(24).keys()];
const clockOf = (hour) => `${String(hour).padStart(2, "0")}:00`;
const hourOf = (cell) => Number(cell.getField().slice(1));
const cellsOf = (data) => HOURS.map((hour) => String(data[`h${hour}`] ?? ""));

class HourGrid {
  constructor(holder) {
    this.holder = holder;
    this.words = holder.dataset;
    this.status = holder.querySelector(".hour-grid-status");
    this.input = holder.querySelector("input[type=hidden]");
    this.rows = JSON.parse(holder.querySelector("script").textContent);
    this.unsent = "unsent" in holder.dataset;
    const labelWidth = holder.clientWidth < 600 ? 104 : 150;
    this.table = new Tabulator(holder.querySelector(".hour-grid-table"), {
      data: this.rows.map((row, id) => ({ id, ...Object.fromEntries(row.cells.map((text, hour) => [`h${hour}`, text])) })),
      ...(this.rows.length > 60 ? { height: "75vh" } : { renderVertical: "basic" }),
      rowHeader: { title: this.words.hour, field: "id", width: labelWidth, frozen: true, formatter: (cell) => this.heading(cell) },
      columns: HOURS.map((hour) => ({
        title: clockOf(hour).slice(0, 2),
        field: `h${hour}`,
        minWidth: Math.max(32, Math.floor((holder.clientWidth - labelWidth - 4) / 24)),
        hozAlign: "right",
        headerHozAlign: "right",
        editor: "input",
        editable: (cell) => this.rowOf(cell).editable,
        editorParams: (cell) => ({
          initialValue: this.firstKey,
          selectContents: !this.firstKey,
          elementAttributes: { "aria-label": this.placeOf(cell), inputmode: "decimal" },
        }),
      })),
      columnDefaults: { headerSort: false, resizable: false },
      rowFormatter: (row) => this.paint(row),
      editTriggerEvent: matchMedia("(pointer: coarse)").matches ? "click" : "dblclick",
      selectableRange: 1,
      selectableRangeRows: true,
      selectableRangeAutoFocus: false,
      selectableRangeFill: Boolean(this.input),
      history: true,
      keybindings: { navNext: false, navPrev: false, copyToClipboard: false },
    });
    this.table.on("tableBuilt", () => this.start());
  }

  start() {
    const { table, holder } = this;
    this.body = holder.querySelector(".tabulator-tableholder");
    // The scrolling body is the one stop of the Tab key, so it is the group of rows that a screen reader is told of.
    table.element.setAttribute("aria-label", this.words.label);
    table.element.removeAttribute("aria-owns");
    holder.querySelector(".tabulator-header").removeAttribute("tabindex");
    holder.querySelector(".tabulator-table").removeAttribute("role");
    this.body.setAttribute("role", "rowgroup");
    const measure = () => {
      holder.style.setProperty("--grid-width", `${holder.clientWidth}px`);
      holder.classList.toggle("more-hours", this.body.scrollLeft + this.body.clientWidth < this.body.scrollWidth - 2);
    };
    const sizes = new ResizeObserver(measure);
    for (const box of [holder, this.body.firstElementChild]) sizes.observe(box);
    this.body.addEventListener("scroll", measure);

    table.on("cellEdited", (cell) => this.edited(cell));
    table.on("cellEditCancelled", (cell) => this.cancelled(cell));
    table.on("historyUndo", () => this.changed());
    table.on("historyRedo", () => this.changed());
    table.on("rangeChanged", () => this.moved());
    table.on("cellClick", (_event, cell) => this.follow(cell));
    table.element.addEventListener("keydown", (event) => this.pressed(event), true);
    for (const name of ["copy", "paste"]) {
      document.addEventListener(name, (event) => document.activeElement === this.body && this[name](event));
    }
    if (this.input) this.startForm();
    else this.revealChanges();
    this.announce();
    holder.dataset.ready = "";
  }

  /** Scroll to the first hour that is marked as changed, if it is out of sight. */
  revealChanges() {
    const marked = (hour) => this.holder.querySelector(`[tabulator-field=h${hour}][data-tone=info]`);
    const box = HOURS.map(marked).find(Boolean)?.getBoundingClientRect();
    const hidden = box ? box.right - this.body.getBoundingClientRect().right : 0;
    if (hidden <= 0) return;
    // By whole columns: a figure that has lost its first digits reads as another.
    const lefts = HOURS.map((hour) => this.body.querySelector(`[tabulator-field=h${hour}]`).getBoundingClientRect().left);
    this.body.scrollLeft += (lefts.find((left) => left - lefts[0] >= hidden + box.width) ?? lefts.at(-1)) - lefts[0];
  }

  startForm() {
    const field = (name) => this.holder.querySelector(`[data-fill=${name}]`);
    [this.first, this.last] = [field("first"), field("last")];
    for (const select of [this.first, this.last]) select.append(...HOURS.map((hour) => new Option(clockOf(hour), hour)));
    this.last.value = 23;
    const fill = () => {
      const [first, last] = [this.first.value, this.last.value].map(Number).sort((a, b) => a - b);
      const rows = new Set(this.selected().map((cell) => cell.getRow()));
      this.write([...rows].flatMap((row) => row.getCells().slice(first + 1, last + 2)), field("value").value.trim());
    };
    this.holder.querySelector(".hour-grid-fill button").addEventListener("click", fill);
    field("value").addEventListener("keydown", (event) => {
      if (event.key !== "Enter") return;
      event.preventDefault();
      fill();
    });
    this.input.form?.addEventListener("submit", () => {
      this.store();
      this.unsent = false;
    });
    addEventListener("beforeunload", (event) => this.unsent && event.preventDefault());
  }

  rowOf(part) {
    return this.rows[part.getData().id];
  }

  placeOf(cell) {
    const row = this.rowOf(cell);
    return [row.group, row.label, clockOf(hourOf(cell))].filter(Boolean).join(" · ");
  }

  opensGroup(id) {
    return this.rows[id].group && this.rows[id].group !== this.rows[id - 1]?.group;
  }

  heading(cell) {
    const row = this.rowOf(cell);
    const label = document.createElement("span");
    if (this.opensGroup(cell.getValue())) {
      label.append(Object.assign(document.createElement("span"), { className: "group", textContent: row.group, title: row.group }));
    }
    label.append(row.label);
    cell.getElement().setAttribute("role", "rowheader");
    return label;
  }

  current(row) {
    return row.now ?? row.cells;
  }

  markOf(row, hour) {
    const text = this.current(row)[hour];
    if (row.marks[hour] && text === row.cells[hour]) return row.marks[hour];
    this.pairs ??= this.rows.filter((other) => other.differs).map((other) => [other, this.rows.find(({ key }) => key === other.compares)]);
    for (const pair of this.pairs.filter((rows) => rows[1] && rows.includes(row))) {
      const [one, other] = pair.map((side) => this.current(side)[hour].trim().replace(",", ".") || (pair[0].blankIsZero ? "0" : ""));
      if (one !== other && (!one || !other || Number(one) !== Number(other))) return ["warn", pair[0].differs];
    }
    return [];
  }

  paint(line) {
    const row = this.rowOf(line);
    const element = line.getElement();
    element.dataset.key = row.key;
    element.classList.toggle("compared", Boolean(row.compares));
    element.toggleAttribute("data-group", Boolean(this.opensGroup(line.getData().id)));
    line.getCells().slice(1).forEach((cell, hour) => {
      const [tone, note] = this.markOf(row, hour);
      const box = cell.getElement();
      box.removeAttribute("tabindex");
      box.setAttribute("aria-readonly", !row.editable);
      box.classList.toggle("typed", this.current(row)[hour] !== row.cells[hour]);
      box.classList.toggle("linked", hour in row.links);
      box.title = note ?? "";
      if (tone) box.dataset.tone = tone;
      else delete box.dataset.tone;
    });
  }

  block() {
    const lines = this.table.getRanges()[0]?.getStructuredCells() ?? [];
    return lines.map((cells) => cells.filter((cell) => cell.getField() !== "id"));
  }

  selected() {
    return this.block().flat();
  }

  say(text, bad = false) {
    this.status.textContent = text;
    this.status.classList.toggle("bad", bad);
  }

  moved() {
    const cells = this.selected();
    if (!cells.length || !this.table.element.matches(":focus-within, :hover")) return;
    const [cell] = cells;
    const note = this.markOf(this.rowOf(cell), hourOf(cell))[1];
    this.say(`${this.placeOf(cell)}: ${cell.getValue() || "–"}${note ? ` · ${note}` : ""}`);
    const ends = [hourOf(cell), hourOf(cells.at(-1))];
    if (this.input) [this.first.value, this.last.value] = ends[0] === ends[1] ? [0, 23] : ends;
  }

  follow(cell) {
    const address = this.rowOf(cell).links[hourOf(cell)];
    if (address && /^\/[a-z]/.test(address)) location.assign(address);
  }

  pressed(event) {
    if (event.target !== this.body) {
      if (event.key === "Escape") this.filling = null;
      if (event.key === "Enter") event.preventDefault(); // It ends the edit, and must not send the form.
      // As in a spreadsheet, Tab ends an edit and moves on, and so does an arrow if the edit began by typing.
      const arrow = event.key === "Tab" ? (event.shiftKey ? "ArrowLeft" : "ArrowRight") : this.typing && event.key;
      if (!arrow || !arrow.startsWith("Arrow")) return;
      event.preventDefault();
      event.stopPropagation();
      this.body.focus();
      for (const name of ["keydown", "keyup"]) this.body.dispatchEvent(new KeyboardEvent(name, { key: arrow, bubbles: true }));
      return;
    }
    const cells = this.selected();
    if (!cells.length || event.ctrlKey || event.metaKey || event.altKey) return;
    const opens = event.key === "Enter" || event.key === "F2";
    if (event.key === "Delete" || event.key === "Backspace") this.write(cells, "");
    else if (!opens && event.key.length > 1) return;
    else if (this.rowOf(cells[0]).editable) this.edit(cells, opens ? undefined : event.key);
    else if (opens) this.follow(cells[0]);
    else this.say(this.words.readOnly, true);
    event.preventDefault();
    event.stopPropagation();
  }

  edit(cells, firstKey) {
    [this.firstKey, this.typing] = [firstKey, Boolean(firstKey)];
    cells[0].edit();
    [this.firstKey, this.filling] = [undefined, firstKey ? cells.slice(1) : null];
  }

  // Tabulator also calls an edit cancelled if it leaves the first cell as it was. The rest must still be filled.
  cancelled(cell) {
    const rest = this.filling;
    [this.filling, this.typing] = [null, false];
    if (rest?.length) this.write(rest, cell.getValue());
  }

  edited(cell) {
    if (!this.rowOf(cell).editable) {
      if (cell.getValue() !== this.rowOf(cell).cells[hourOf(cell)]) cell.restoreInitialValue();
      return;
    }
    this.cancelled(cell);
    this.changed();
  }

  write(cells, text) {
    const open = cells.filter((cell) => this.rowOf(cell).editable);
    if (!open.length) this.say(this.words.readOnly, true);
    for (const cell of open) cell.setValue(text);
  }

  copy(event) {
    event.preventDefault();
    event.clipboardData.setData("text/plain", this.block().map((cells) => cells.map((cell) => cell.getValue()).join("\t")).join("\n"));
  }

  // All of it is pasted or none of it: Tabulator's own paste would repeat or drop cells to fit, without a word.
  paste(event) {
    event.preventDefault();
    const text = event.clipboardData.getData("text/plain");
    const [corner] = this.selected();
    if (!text || !corner) return;
    let lines = text.replace(/\r?\n$/, "").split(/\r\n|\n|\r/).map((line) => line.split("\t").map((cell) => cell.trim()));
    if (lines.flat().length === 1) return this.write(this.selected(), lines[0][0]);
    const sized = (words) => words.replace("{rows}", lines.length).replace("{hours}", lines[0].length);
    const [top, left] = [corner.getData().id, hourOf(corner)];
    const fits = (block) => block.every((cells, down) => this.rows[top + down]?.editable && left + cells.length <= 24);
    const across = lines[0].map((_, column) => lines.map((cells) => cells[column] ?? ""));
    const turned = lines.length === 24 && lines[0].length < 24 && left === 0 && fits(across) && !fits(lines);
    if (!turned && !fits(lines)) return this.say(sized(this.words.noRoom), true);
    if (turned) lines = across;
    lines.forEach((cells, down) => cells.forEach((cell, along) => this.table.getRow(top + down).getCell(`h${left + along}`).setValue(cell)));
    this.say(`${sized(this.words.pasted)} ${turned ? this.words.turned : ""}`);
  }

  store() {
    for (const data of this.table.getData()) if (this.rows[data.id].editable) this.rows[data.id].now = cellsOf(data);
    this.input.value = JSON.stringify(Object.fromEntries(this.rows.filter((row) => row.editable).map((row) => [row.key, row.now])));
  }

  changed() {
    this.unsent = true;
    clearTimeout(this.timer);
    this.timer = setTimeout(() => {
      this.store();
      for (const line of this.table.getRows()) this.paint(line);
      // A column grows with what is typed in it, so that no figure is ever shown cut short.
      const cut = (cell) => !cell.getElement().matches(".tabulator-editing") && cell.getElement().scrollWidth > cell.getElement().clientWidth;
      for (const column of this.table.getColumns().slice(1).filter((each) => each.getCells().some(cut))) column.setWidth(true);
      this.announce();
    });
  }

  announce() {
    const detail = Object.fromEntries(this.rows.map((row) => [row.key, this.current(row)]));
    this.holder.dispatchEvent(new CustomEvent("hour-grid:change", { bubbles: true, detail }));
  }
}

function drawHourGrids() {
  for (const holder of document.querySelectorAll(".hour-grid")) holder.grid ??= new HourGrid(holder);
}

drawHourGrids();
document.addEventListener("htmx:afterSettle", drawHourGrids);
