"use strict";
// Ticks, zoom and hover for the charts. Places run from 0 to FULL on both axes, as in the markup.
const FULL = 1000;
const NARROWEST = 1e-4;
// The names in a lane of actions start on at most this many lines.
const MOST_NAME_LINES = 4;

const numbers = text => text.trim().split(" ").map(Number);
const mix = ([from, to], place) => from + (to - from) * (place / FULL);
const placeIn = ([from, to], value) => FULL * ((value - from) / (to - from));

function add(parent, tag, properties = {}, style = {}) {
  const element = Object.assign(document.createElement(tag), properties);
  Object.assign(element.style, style);
  return parent.appendChild(element);
}

// With the digits that tell apart values that are `resolution` from each other.
function shown(value, resolution) {
  if (Math.abs(value) < resolution / 2) return "0";
  const digits = Math.floor(Math.log10(Math.abs(value))) - Math.floor(Math.log10(resolution)) + 1;
  const rounded = Number(value.toPrecision(Math.min(16, Math.max(1, digits || 1))));
  const [plain, short] = [String(rounded), rounded.toExponential().replace("+", "")];
  return plain.length > Math.max(7, short.length) ? short : plain;
}

// At most `most` round values, and no closer than `least`, with their labels.
function ticks(from, to, most, least = 0) {
  const power = Math.max(least, 10 ** Math.floor(Math.log10((to - from) / (most + 1))));
  const first = step => Math.ceil(from / step - 1e-6);
  const count = step => Math.floor(to / step + 1e-6) - first(step) + 1;
  const step = [1, 2, 5, 10, 20].map(factor => factor * power).find(step => count(step) <= most);
  const values = Array.from({ length: step ? count(step) : 0 }, (_, index) => (first(step) + index) * step);
  return values.map(value => [value, shown(value, step)]);
}

// The part of a line or an outline between two places.
function clipped(points, [from, to]) {
  const kept = [];
  points.forEach(([x, y], index) => {
    const [lastX, lastY] = points[index - 1] ?? [x, y];
    for (const edge of x > lastX ? [from, to] : [to, from]) {
      if ((lastX - edge) * (x - edge) < 0) kept.push([edge, lastY + (y - lastY) * (edge - lastX) / (x - lastX)]);
    }
    if (from <= x && x <= to) kept.push([x, y]);
  });
  return kept;
}

class Plot {
  constructor(element) {
    this.element = element;
    this.range = numbers(element.dataset.range);
    this.states = JSON.parse(element.dataset.states ?? "null");
    this.paths = [...element.querySelectorAll("path")].map(path => ({
      path,
      runs: path.getAttribute("d").split("M").slice(1).map(run => run.split("L").map(numbers)),
    }));
  }

  draw(view) {
    const visible = this.paths.map(({ runs }) => runs.map(run => clipped(run, view)).filter(run => run.length));
    const heights = visible.flat(2).map(point => point[1]);
    const [top, bottom] = [Math.min, Math.max].map(pick => heights.reduce((a, b) => pick(a, b), heights[0]));
    const margin = 0.06 * (bottom - top);
    const rows = margin > 0.005 && !this.states ? [top - margin, bottom + margin] : [0, FULL];
    const place = ([x, y]) => `${placeIn(view, x).toFixed(2)} ${placeIn(rows, y).toFixed(1)}`;
    this.paths.forEach(({ path }, index) => {
      path.setAttribute("d", visible[index].map(run => "M" + run.map(place).join("L")).join(""));
    });
    const axis = this.element.querySelector(".y");
    const [high, low] = rows.map(row => mix(this.range, row));
    axis.replaceChildren();
    const most = Math.max(4, Math.floor(axis.clientHeight / (this.states ? 16 : 28)));
    for (const [value, label] of ticks(low, high, most, this.states ? 1 : 0)) {
      const style = { top: `${placeIn([high, low], value) / 10}%` };
      add(axis, "span", { textContent: this.states ? this.states[value] : label }, style);
      add(axis, "hr", {}, style);
    }
  }

  // Each line's value at the place, or at its nearest point if that is within `snap`.
  read(x, snap) {
    return this.paths.filter(({ path }) => path.dataset.name).flatMap(({ path, runs }) => {
      const distance = point => Math.abs(point[0] - x);
      const near = runs.flat().filter(point => distance(point) <= snap);
      const point = near.length
        ? near.reduce((best, next) => (distance(next) <= distance(best) ? next : best))
        : runs.flatMap(run => clipped(run, [x, x]))[0];
      if (!point) return [];
      const value = mix(this.range, point[1]);
      const resolution = 1e-5 * (this.range[0] - this.range[1]);
      return `${path.dataset.name}: ${this.states?.[Math.round(value)] ?? shown(value, resolution)}`;
    });
  }
}

class Chart {
  constructor(element) {
    this.element = element;
    this.range = numbers(element.dataset.range);
    this.plots = [...element.querySelectorAll(".plot")].map(plot => new Plot(plot));
    this.axis = element.querySelector(".x");
    this.cursors = [...element.querySelectorAll(".clip")].map(clip => add(clip, "i", { className: "cursor", hidden: true }));
    this.readout = add(element, "div", { className: "readout", hidden: true });
    if (element.dataset.closeUp) this.addTools(numbers(element.dataset.closeUp));
    this.listen();
    this.show([0, FULL]);
  }

  addTools(closeUp) {
    const tools = add(this.element, "p", { className: "tools" });
    const middle = () => mix(this.view, FULL / 2);
    const buttons = {
      "Zoom to violation": () => this.show(closeUp),
      "+": () => this.zoom(0.5, middle()),
      "−": () => this.zoom(2, middle()),
      "Reset": () => this.show([0, FULL]),
    };
    for (const [textContent, onclick] of Object.entries(buttons)) add(tools, "button", { textContent, onclick });
    add(tools, "span", { textContent: "or drag across a plot" });
  }

  listen() {
    const placeOf = event => {
      const { left, right } = this.axis.getBoundingClientRect();
      return mix(this.view, Math.min(FULL, Math.max(0, placeIn([left, right], event.clientX))));
    };
    let start = null;
    for (const clip of this.element.querySelectorAll(".clip")) {
      const plot = this.plots.find(plot => plot.element.contains(clip));
      clip.onpointerdown = event => {
        start = event.button === 0 ? placeOf(event) : null;
        this.point(placeOf(event), start, plot, event);
      };
      clip.onpointermove = event => this.point(placeOf(event), start, plot, event);
      clip.onpointerleave = event => event.pointerType === "touch" || this.hide();
      clip.ondblclick = () => this.show([0, FULL]);
      // A plain turn of the wheel keeps scrolling the page. A pinch arrives with Ctrl too.
      clip.addEventListener("wheel", event => {
        if (!event.ctrlKey && !event.metaKey) return;
        event.preventDefault();
        this.zoom(event.deltaY < 0 ? 0.8 : 1.25, placeOf(event));
      }, { passive: false });
    }
    addEventListener("pointerup", event => {
      const end = placeOf(event);
      if (start !== null && Math.abs(end - start) > 6 * this.pixel()) this.show([Math.min(start, end), Math.max(start, end)]);
      start = null;
    });
    addEventListener("pointercancel", () => { start = null; this.hide(); });
    addEventListener("resize", () => this.show(this.view));
  }

  pixel() {
    return (this.view[1] - this.view[0]) / Math.max(1, this.axis.clientWidth);
  }

  zoom(factor, centre) {
    this.show(this.view.map(end => centre + (end - centre) * factor));
  }

  show([from, to]) {
    const width = Math.min(FULL, Math.max(NARROWEST, to - from));
    from = Math.min(FULL - width, Math.max(0, from));
    this.view = [from, from + width];
    this.element.dataset.view = this.view.map(place => mix(this.range, place)).join(" ");
    this.hide();
    this.plots.forEach(plot => plot.draw(this.view));
    for (const event of this.element.querySelectorAll("[data-at]")) this.lay(event, ...numbers(event.dataset.at));
    this.element.querySelectorAll(".lane.actions .clip").forEach(stackNames);
    this.drawAxis();
  }

  lay(element, from, to) {
    const [left, right] = [from, to ?? from].map(x => placeIn(this.view, x) / 10);
    element.hidden = right < -0.01 || left > 100.01;
    element.style.left = `${Math.max(0, left)}%`;
    if (to !== undefined) element.style.width = `${Math.min(100, right) - Math.max(0, left)}%`;
  }

  drawAxis() {
    const ends = this.view.map(place => mix(this.range, place));
    const room = 24 + 7 * Math.max(...ends.map(end => shown(end, (ends[1] - ends[0]) / 10).length));
    this.axis.replaceChildren();
    add(this.axis, "b", { textContent: this.element.dataset.variable });
    for (const [value, textContent] of ticks(...ends, Math.max(2, Math.floor(this.axis.clientWidth / room) + 1))) {
      add(this.axis, "span", { textContent }, { left: `${placeIn(ends, value) / 10}%` });
    }
  }

  point(x, start, plot, event) {
    this.cursors.forEach(cursor => this.lay(cursor, Math.min(x, start ?? x), Math.max(x, start ?? x)));
    const time = shown(mix(this.range, x), (this.range[1] - this.range[0]) * this.pixel() / FULL);
    const lines = [`${this.element.dataset.variable} = ${time}`, ...(plot?.read(x, 2 * this.pixel()) ?? [])];
    const { left, top, width } = this.element.getBoundingClientRect();
    const offset = event.clientX - left;
    const side = offset < width / 2 ? { left: `${offset + 14}px`, right: "" } : { left: "", right: `${width - offset + 14}px` };
    Object.assign(this.readout, { textContent: lines.join("\n"), hidden: false });
    Object.assign(this.readout.style, side, { top: `${event.clientY - top + 14}px` });
  }

  hide() {
    for (const element of [...this.cursors, this.readout]) element.hidden = true;
  }
}

// Puts the name of each action on the first line where it is clear of the others, and makes the lane
// as high as that takes. In a crowd, the names that are nearest to the violation get the room.
function stackNames(lane) {
  const width = lane.clientWidth;
  const violation = Number(lane.querySelector(".violation").dataset.at);
  const distance = action => Math.abs(action.dataset.at - violation);
  const actions = [...lane.querySelectorAll(".action:not([hidden])")].sort((a, b) => distance(a) - distance(b));
  const places = actions.map(action => action.offsetLeft);
  // A long name wraps within the wider side. All are set before any is measured, which keeps this quick.
  actions.forEach((action, index) => {
    action.firstChild.style.maxWidth = `${Math.max(places[index], width - places[index]) - 2}px`;
  });
  const sizes = actions.map(({ firstChild }) => [firstChild.offsetWidth + 2, firstChild.offsetHeight]);
  const line = parseFloat(getComputedStyle(lane).lineHeight);
  const taken = [];
  const overlaps = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  actions.forEach((action, index) => {
    const [length, height] = sizes[index];
    const isFlipped = places[index] + length > width + 1;
    const left = places[index] - (isFlipped ? length - 2 : 0);
    const boxes = Array.from({ length: MOST_NAME_LINES }, (_, row) => (
      { left, right: left + length, top: row * line, bottom: row * line + height }
    ));
    const box = boxes.find(box => !taken.some(other => overlaps(box, other)));
    action.classList.toggle("flipped", isFlipped);
    Object.assign(action.firstChild.style, { visibility: box ? "" : "hidden", marginTop: `${box?.top ?? 0}px` });
    if (box) taken.push(box);
  });
  lane.style.setProperty("--names", `${Math.max(line, ...taken.map(box => box.bottom))}px`);
}

document.querySelectorAll(".chart").forEach(chart => new Chart(chart));
