// Replaces each static picture by an ECharts chart, once that chart has drawn.
// Every display carries this script, so it must bear running many times.
(() => {
  /**
   * @typedef {typeof import("echarts")} ECharts
   * @typedef {{x: number, y: number, width: number, height: number}} Box
   * @typedef {{label: string, log: boolean, lo: number, hi: number, ticks: {at: number, label: string}[]}} Axis
   * @typedef {{first: number, step: number, count: number}} Nodes
   * @typedef {{x: Nodes, y: Nodes, lo: number, step: number, codes: string}} Raster
   * @typedef {{type: string, name: string, data: (number[] | null)[], itemStyle: object}} Series
   * @typedef {{label: string, map?: Raster, shapes: object[], series: Series[]}} Layer
   * @typedef {{axisLabel: {formatter?: (at: number) => string}}} AxisOption
   * @typedef {{xAxis: AxisOption[], yAxis: AxisOption[], tooltip: object}} Option
   * @typedef {{option: Option, width: number, height: number, area: Box, bar: Box, x: Axis, y: Axis, z: Axis,
   *   ramp: string, stripes: string[], frames: Layer[], opening: number, overlay: Layer}} Spec
   * @typedef {(names: string[], done: (library: ECharts) => void, failed: (error: Error) => void) => void} Require
   * @typedef {{mfgkitECharts?: ECharts, mfgkitLoading?: Promise<ECharts>, echarts?: ECharts,
   *   requirejs?: {config: (settings: object) => Require}}} Globals
   */
  const page = /** @type {Globals} */ (/** @type {unknown} */ (window));

  /** @type {(address: string, integrity: string) => Promise<ECharts>} */
  const download = (address, integrity) =>
    new Promise((resolve, reject) => {
      const src = new URL(address, document.baseURI).href;
      /** @type {(script: HTMLScriptElement) => HTMLScriptElement} */
      const pin = (script) => Object.assign(script, integrity ? { integrity, crossOrigin: "anonymous" } : {});
      if (page.requirejs) {
        // RequireJS would capture a plain script's exports.
        page.requirejs.config({ context: "mfgkit", waitSeconds: 0, onNodeCreated: pin })([src], resolve, reject);
        return;
      }
      const script = pin(document.createElement("script"));
      script.onload = script.onerror = () => (page.echarts ? resolve(page.echarts) : reject(new Error(`cannot load ${src}`)));
      script.src = src;
      document.head.append(script);
    });

  /** Without an address, some display on the page carries ECharts itself.
   * @type {(source: DOMStringMap) => Promise<ECharts>} */
  const library = async ({ echarts, integrity }) => {
    if (page.mfgkitECharts) return page.mfgkitECharts;
    if (!echarts) {
      await new Promise((arrived) => addEventListener("mfgkit-echarts", arrived, { once: true }));
      return library({});
    }
    page.mfgkitLoading ??= download(echarts, integrity ?? "");
    return page.mfgkitLoading;
  };

  /** @type {(base64: string) => Uint8Array} */
  const bytes = (base64) => Uint8Array.from(atob(base64), (c) => c.charCodeAt(0));

  /** @type {(value: number, lo: number, hi: number) => number} */
  const clamp = (value, lo, hi) => Math.max(lo, Math.min(hi, value));

  /** @type {(nodes: Nodes, at: number) => number} */
  const nearest = (nodes, at) => clamp(Math.round((at - nodes.first) / nodes.step), 0, nodes.count - 1);

  /** @type {(axis: Axis, fraction: number) => number} */
  const along = (axis, fraction) => axis.lo + fraction * (axis.hi - axis.lo);

  /** Five digits, and more on an axis that is far from zero.
   * @type {(axis: Axis, at: number, label?: string) => string} */
  const reading = (axis, at, label = axis.label) => {
    const extra = axis.log ? 0 : clamp(Math.floor(Math.log10(Math.abs(at) / (axis.hi - axis.lo))), 0, 12);
    return `${label} = ${Number((axis.log ? 10 ** at : at).toPrecision(5 + extra))}`;
  };

  /** An element, since ECharts would read a string as HTML.
   * @type {(lines: string[]) => HTMLElement} */
  const tooltip = (lines) => {
    const element = document.createElement("div");
    element.className = "mfgkit-tooltip";
    element.style.whiteSpace = "pre";
    element.textContent = lines.filter(Boolean).join("\n");
    return element;
  };

  /** The value at a cell, or NaN if it is blocked and -Infinity if it is blank.
   * @type {(map: Raster) => (i: number, j: number) => number} */
  const decode = (map) => {
    const codes = new DataView(bytes(map.codes).buffer);
    return (i, j) => {
      const code = codes.getUint16(2 * (i * map.y.count + j));
      if (code === 0xfffe) return -Infinity;
      return code === 0xffff ? Number.NaN : map.lo + code * map.step;
    };
  };

  /** An ECharts image that fills a box, painted at twice the screen's resolution.
   * @type {(box: Box, paint: (context: CanvasRenderingContext2D, width: number, height: number) => void) => object} */
  const image = (box, paint) => {
    const canvas = Object.assign(document.createElement("canvas"), { width: 2 * box.width, height: 2 * box.height });
    const context = canvas.getContext("2d", { willReadFrequently: true });
    if (context) paint(context, canvas.width, canvas.height);
    return { type: "image", style: { ...box, image: canvas.toDataURL() } };
  };

  /** @type {(spec: Spec) => (value: number) => string} */
  const colourScale = ({ ramp, z }) => {
    const rgb = bytes(ramp);
    return (value) => {
      const k = 3 * Math.round(clamp((value - z.lo) / (z.hi - z.lo), 0, 1) * (rgb.length / 3 - 1));
      return `rgb(${rgb[k]},${rgb[k + 1]},${rgb[k + 2]})`;
    };
  };

  /** One image draws far faster than a heat map's rectangle for every cell.
   * @type {(spec: Spec, map: Raster) => object} */
  const mapImage = (spec, map) =>
    image(spec.area, (context, width, height) => {
      const colour = colourScale(spec);
      const value = decode(map);
      const stripes = context.createLinearGradient(0, 0, (width + height) / 2, (width + height) / 2);
      for (let k = 0; k < width + height; k += 6) stripes.addColorStop(k / (width + height), spec.stripes[(k / 6) % 2]);
      /** @type {(nodes: Nodes, axis: Axis, size: number) => number[]} */
      const edges = (nodes, axis, size) =>
        Array.from({ length: nodes.count + 1 }, (_, k) =>
          Math.round((size * (nodes.first + (k - 0.5) * nodes.step - axis.lo)) / (axis.hi - axis.lo)),
        );
      const xs = edges(map.x, spec.x, width);
      const ys = edges(map.y, spec.y, height);
      for (let i = 0; i < map.x.count; i++) {
        for (let j = 0; j < map.y.count; j++) {
          const v = value(i, j);
          if (v === -Infinity) continue;
          context.fillStyle = Number.isNaN(v) ? stripes : colour(v);
          context.fillRect(xs[i], height - ys[j + 1], xs[i + 1] - xs[i], ys[j + 1] - ys[j]);
        }
      }
    });

  /** @type {(spec: Spec) => object[]} */
  const framework = (spec) => {
    /** @type {(shape: Box) => object} */
    const outline = (shape) => ({ type: "rect", shape, style: { fill: "none", stroke: "currentColor", lineWidth: 0.8 } });
    if (!spec.ramp) return [outline(spec.area)];
    const colour = colourScale(spec);
    const bar = image(spec.bar, (context, width, height) => {
      for (let y = 0; y < height; y++) {
        context.fillStyle = colour(along(spec.z, 1 - y / height));
        context.fillRect(0, y, width, 1);
      }
    });
    return [outline(spec.area), bar, outline(spec.bar)];
  };

  /** @type {(spec: Spec, map: Raster, pointer: {x: number, y: number}) => string[]} */
  const mapReadings = ({ area, x, y, z }, map, pointer) => {
    const i = nearest(map.x, along(x, (pointer.x - area.x) / area.width));
    const j = nearest(map.y, along(y, 1 - (pointer.y - area.y) / area.height));
    const value = decode(map)(i, j);
    const gap = Number.isNaN(value) ? "wall or exit" : "no data";
    /** Drops the digits that packing or rounding made up.
     * @type {(v: number, resolution: number) => number} */
    const tidy = (v, resolution) => {
      const unit = 10 ** Math.ceil(Math.log10(resolution));
      return Math.round(v / unit) * unit;
    };
    return [
      reading(x, tidy(map.x.first + i * map.x.step, map.x.step / 1e6)),
      reading(y, tidy(map.y.first + j * map.y.step, map.y.step / 1e6)),
      Number.isFinite(value) ? reading(z, tidy(value, map.step)) : gap,
    ];
  };

  /** @type {(spec: Spec, frame: Layer, pointer: {x: number, y: number}) => object[]} */
  const seriesOf = (spec, frame, pointer) => {
    /** @type {(z: number, children: object[]) => object} */
    const drawing = (z, children) => ({
      type: "custom",
      z,
      data: [[along(spec.x, 0.5), along(spec.y, 0.5)]],
      renderItem: () => ({ type: "group", children: children.map((child) => ({ ...child, emphasisDisabled: true })) }),
    });
    const colour = colourScale(spec);
    const { map } = frame;
    const traces = [...frame.series, ...spec.overlay.series].map((series) =>
      series.data[0]?.length === 3
        ? { ...series, itemStyle: { ...series.itemStyle, color: (/** @type {{value: number[]}} */ p) => colour(p.value[2]) } }
        : series,
    );
    const shapes = [...frame.shapes, ...spec.overlay.shapes, ...framework(spec)];
    const all = [{ ...drawing(2, shapes), silent: true, tooltip: { show: false } }, ...traces];
    if (!map) return all;
    return [...all, { ...drawing(1, [mapImage(spec, map)]), tooltip: { formatter: () => tooltip(mapReadings(spec, map, pointer)) } }];
  };

  /** @type {(spec: Spec) => object} */
  const optionOf = (spec) => {
    const { option, x, y, z } = spec;
    /** @type {[AxisOption, Axis][]} */
    const axes = [[option.xAxis[0], x], [option.yAxis[0], y], [option.yAxis[1], z]];
    for (const [target, { ticks, lo, hi }] of axes) {
      target.axisLabel.formatter = (at) => ticks.find((tick) => Math.abs(tick.at - at) < (hi - lo) / 1e3)?.label ?? "";
    }
    /** @typedef {{seriesName: string, value: number[] | null}} Hit */
    /** @type {(hit: Hit) => string[]} */
    const readings = ({ seriesName, value }) => {
      if (!value) return [];
      const name = seriesName.includes("\0") ? "" : seriesName; // ECharts's own name for a nameless series
      return [reading(x, value[0]), reading(y, value[1], name || y.label), value.length > 2 ? reading(z, value[2]) : ""];
    };
    /** @type {(hits: Hit | Hit[]) => HTMLElement} */
    const formatter = (hits) => tooltip([...new Set([hits].flat().flatMap(readings))]);
    const lines = [...spec.frames[0].series, ...spec.overlay.series].some((series) => series.type === "line");
    return { ...option, tooltip: { ...option.tooltip, formatter, trigger: lines && !spec.ramp ? "axis" : "item" } };
  };

  /** @type {(labels: string[], opening: number, show: (stop: number) => void) => HTMLElement} */
  const slider = (labels, opening, show) => {
    const controls = document.createElement("div");
    controls.style.cssText = "display:flex;gap:8px;align-items:center;font-size:12px;padding:0 8px 6px;max-width:420px";
    const play = Object.assign(document.createElement("button"), { type: "button", textContent: "Play" });
    play.style.cssText = "width:50px;font:inherit;color:inherit;background:none;border:1px solid;border-radius:4px;cursor:pointer";
    const range = Object.assign(document.createElement("input"), { type: "range", max: `${labels.length - 1}`, ariaLabel: labels[0].split(" = ")[0] });
    range.style.cssText = "flex:1;width:0";
    range.valueAsNumber = opening;
    const label = Object.assign(document.createElement("output"), { value: labels[opening] });
    label.style.cssText = `width:${Math.max(...labels.map((text) => text.length))}ch;white-space:nowrap`;
    range.oninput = () => {
      label.value = labels[range.valueAsNumber];
      show(range.valueAsNumber);
    };
    let timer = 0;
    const toggle = () => {
      clearInterval(timer);
      timer = timer ? 0 : setInterval(advance, clamp(4000 / labels.length, 60, 400));
      play.textContent = timer ? "Pause" : "Play";
    };
    const advance = () => {
      range.valueAsNumber = (range.valueAsNumber + 1) % labels.length;
      range.dispatchEvent(new Event("input"));
      if (!controls.isConnected) toggle();
    };
    play.onclick = toggle;
    controls.append(play, range, label);
    return controls;
  };

  /** @type {(panel: HTMLElement, echarts: ECharts) => void} */
  const draw = (panel, echarts) => {
    /** @type {Spec} */
    const spec = JSON.parse(panel.dataset.mfgkitChart ?? "");
    const host = document.createElement("div");
    host.style.cssText = `position:absolute;width:${spec.width}px;transform-origin:0 0`;
    // The chart keeps its layout, and shrinks with its panel as the picture did.
    const holder = document.createElement("div");
    holder.style.cssText = `position:relative;overflow:hidden;aspect-ratio:${spec.width / spec.height}`;
    holder.append(host);
    new ResizeObserver(([{ contentRect }]) => {
      host.style.transform = `scale(${contentRect.width / spec.width})`;
    }).observe(holder);
    const pointer = { x: 0, y: 0 };
    /** @type {(event: PointerEvent) => void} */
    const track = (event) => {
      const corner = host.getBoundingClientRect();
      const scale = corner.width / spec.width;
      Object.assign(pointer, { x: (event.clientX - corner.x) / scale, y: (event.clientY - corner.y) / scale });
    };
    host.addEventListener("pointermove", track, true);
    host.addEventListener("pointerdown", track, true);
    // SVG, so that text in currentColor follows the page's theme.
    const chart = echarts.init(host, null, { renderer: "svg", width: spec.width, height: spec.height });
    /** @type {(frame: number) => {series: unknown}} */
    const frame = (k) => ({ series: seriesOf(spec, spec.frames[k], pointer) });
    chart.setOption({ ...optionOf(spec), ...frame(spec.opening) });
    host.setAttribute("role", "img");
    host.ariaLabel = panel.querySelector("img")?.alt ?? "";
    panel.replaceChildren(holder);
    const labels = spec.frames.map(({ label }) => label);
    if (labels.length > 1) panel.append(slider(labels, spec.opening, (k) => chart.setOption(frame(k), { replaceMerge: "series" })));
  };

  /** The charts of a hidden slide wait until it shows.
   * @type {() => void} */
  const drawWaiting = () => {
    /** @type {NodeListOf<HTMLElement>} */
    const waiting = document.querySelectorAll("[data-mfgkit-chart]:not([data-mfgkit-state], [data-mfgkit-slides] > [hidden] *)");
    for (const panel of waiting) {
      panel.dataset.mfgkitState = "loading";
      library(panel.dataset)
        .then((echarts) => {
          draw(panel, echarts);
          panel.dataset.mfgkitState = "live";
        })
        .catch((/** @type {Error} */ error) => {
          page.mfgkitLoading = undefined; // a later display tries again
          panel.dataset.mfgkitState = "static";
          console.warn("mfgkit: showing the static picture:", error);
        });
    }
  };

  /** Slides hold pictures, so their slider works without ECharts. Paper shows all but the minor ones.
   * @type {(deck: HTMLElement) => void} */
  const animate = (deck) => {
    const slides = /** @type {HTMLElement[]} */ ([...deck.children]);
    let current = slides.findIndex((slide) => !slide.hidden);
    /** @type {(printing: boolean) => void} */
    const reveal = (printing) => {
      deck.style.cssText = printing ? "display:grid;grid-template-columns:repeat(auto-fit,minmax(170px,1fr))" : "";
      for (const [k, slide] of slides.entries()) slide.hidden = printing ? "minor" in slide.dataset : k !== current;
    };
    /** @type {(stop: number) => void} */
    const show = (stop) => {
      current = stop;
      reveal(false);
      drawWaiting();
    };
    deck.dataset.mfgkitState = "live";
    const controls = slider(slides.map((slide) => slide.dataset.label ?? ""), current, show);
    for (const [event, printing] of Object.entries({ beforeprint: true, afterprint: false })) {
      addEventListener(event, () => {
        reveal(printing);
        controls.style.display = printing ? "none" : "flex";
      });
    }
    // Above whole figures, whose heights may differ, but below one plot among others.
    deck.insertAdjacentElement(deck.closest(".mfgkit-plot") ? "afterend" : "beforebegin", controls);
  };

  /** @type {NodeListOf<HTMLElement>} */
  const decks = document.querySelectorAll("[data-mfgkit-slides]:not([data-mfgkit-state])");
  for (const deck of decks) animate(deck);
  drawWaiting();
})();
