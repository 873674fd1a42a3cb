// Draws a figure with Plotly.react, which keeps the zoom when the data change.

// Plotly would draw 3D at twice the screen's resolution, which is slow without a graphics card.
const CONFIG = { displayModeBar: false, showTips: false, plotGlPixelRatio: devicePixelRatio };

function loadPlotly(address) {
  window.dcaxPlotly ??= new Promise((resolve, reject) => {
    const script = document.createElement("script");
    script.src = address;
    script.onload = () => resolve(window.Plotly);
    script.onerror = (error) => {
      window.dcaxPlotly = undefined;
      reject(error);
    };
    document.head.append(script);
  });
  return window.dcaxPlotly;
}

function isDark(element) {
  const [red, green, blue] = getComputedStyle(element).color.match(/[\d.]+/g).map(Number);
  return red + green + blue > 384;
}

function add(parent, tag, properties) {
  return parent.appendChild(Object.assign(document.createElement(tag), properties));
}

class Chart {
  constructor() {
    this.root = Object.assign(document.createElement("div"), { className: "dcax-chart" });
    const head = add(this.root, "div", { className: "dcax-chart-head" });
    this.title = add(head, "span", { className: "dcax-chart-title" });
    const tools = [
      ["Reset", "Drag in the figure to zoom or turn it. This undoes that.", () => this.reset()],
      ["SVG", "Save this figure as SVG", () => this.save("svg")],
      ["PNG", "Save this figure as PNG", () => this.save("png")],
    ];
    for (const [textContent, title, onclick] of tools) {
      add(head, "button", { type: "button", textContent, title, onclick });
    }
    this.plot = add(this.root, "div", { className: "dcax-plot" });
    this.watchDrags();
    this.resets = 0;
    this.queue = Promise.resolve();
    this.observer = new ResizeObserver(() => this.schedule());
    this.observer.observe(this.plot);
  }

  update(data, report) {
    Object.assign(this, { data, report });
    this.root.dataset.key = data.key;
    this.root.style.height = data.height;
    this.title.textContent = data.title;
    this.title.title = data.hint;
    this.schedule();
  }

  // Updates that arrive during a drawing collapse into one drawing of the latest.
  schedule() {
    this.root.dataset.state = "drawing";
    const turn = (this.queue = this.queue
      .then(() => this.draw())
      .catch((error) => console.error(error))
      .then(() => {
        if (turn === this.queue) this.root.dataset.state = "drawn";
      }));
  }

  async draw() {
    const Plotly = await loadPlotly(this.data.plotly);
    // Redrawing under a drag would throw away the zoom or the turn that the user is making.
    await this.dragging;
    const { clientWidth: width, clientHeight: height } = this.plot;
    if (!width) return;
    const { figure, dark, revision } = this.data;
    const uirevision = `${revision}/${this.resets}`;
    const night = isDark(this.root);
    const wanted = [night, width, height, uirevision, figure].join();
    if (wanted === this.drawn) return;
    const swap = (match, colour) => (dark[colour] ? `"${dark[colour]}"` : match);
    const { data, layout } = JSON.parse(night ? figure.replace(/"(#\w{6})"/g, swap) : figure);
    Object.assign(layout, { width, height, uirevision });
    if (uirevision === this.uirevision) {
      await Plotly.react(this.plot, data, layout, CONFIG);
    } else {
      // Plotly.react would keep an earlier figure's range on an axis that is tied to another.
      await Plotly.newPlot(this.plot, data, layout, CONFIG);
      this.listen();
    }
    Object.assign(this, { drawn: wanted, uirevision });
  }

  listen() {
    const plot = this.plot;
    this.hovered = undefined;
    plot.on("plotly_click", (event) => plot.layout.scene || this.click(event.points[0]));
    plot.on("plotly_hover", (event) => {
      this.hovered = event.points[0];
      plot.classList.toggle("dcax-pointing", this.data.clickable && "customdata" in this.hovered);
    });
    plot.on("plotly_unhover", () => {
      this.hovered = undefined;
      plot.classList.remove("dcax-pointing");
    });
  }

  watchDrags() {
    const plot = this.plot;
    plot.addEventListener("pointerdown", (down) => {
      if (down.button !== 0) return;
      const ended = new AbortController();
      this.dragging = new Promise((resolve) => {
        const end = (up) => {
          ended.abort();
          setTimeout(resolve);
          // In 3D, Plotly reports the start of every turn as a click, so tell the two apart here.
          const still = Math.hypot(up.clientX - down.clientX, up.clientY - down.clientY) < 4;
          if (plot.layout?.scene && still && this.hovered) this.click(this.hovered);
        };
        for (const name of ["pointerup", "pointercancel"]) {
          window.addEventListener(name, end, { signal: ended.signal, capture: true });
        }
      });
    }, { capture: true });
  }

  click(point) {
    if (!this.data.clickable) return;
    const isCell = point.data.type === "heatmap" && this.plot.layout.meta?.cells_are_pairs;
    const value = isCell ? [point.y - 1, point.x - 1] : point.customdata;
    if (value === undefined) return;
    this.report("clicked", ArrayBuffer.isView(value) ? Array.from(value) : value);
  }

  reset() {
    this.resets += 1;
    this.schedule();
  }

  // The saved image has the light colours, whatever the theme, and the user's zoom.
  save(format) {
    const { data, layout } = JSON.parse(this.data.figure);
    for (const [name, part] of Object.entries(this.plot.layout)) {
      if (part?.range) layout[name] = { ...layout[name], range: part.range, autorange: false };
      if (part?.camera) layout[name] = { ...layout[name], camera: part.camera };
    }
    const { clientWidth: width, clientHeight: height } = this.plot;
    const scale = format === "png" ? 3 : 1;
    const options = { format, width, height, scale, filename: this.data.key };
    window.Plotly.downloadImage({ data, layout }, options);
  }

  remove() {
    this.observer.disconnect();
    this.queue.then(() => window.Plotly?.purge(this.plot));
  }
}

// Streamlit unmounts a chart now and then, when reruns follow each other closely. So a chart
// waits a while, with its zoom, for the next element with its key.
export default function ({ data, parentElement, setTriggerValue }) {
  const charts = (window.dcaxCharts ??= new Map());
  if (!charts.has(data.key)) charts.set(data.key, new Chart());
  const chart = charts.get(data.key);
  clearTimeout(chart.expiry);
  if (chart.root.parentNode !== parentElement) parentElement.append(chart.root);
  chart.update(data, setTriggerValue);
  return () => {
    clearTimeout(chart.expiry);
    chart.expiry = setTimeout(() => {
      if (chart.root.isConnected) return;
      charts.delete(data.key);
      chart.remove();
    }, 30000);
  };
}
