// The front, and all that follows the design that is picked on it.

const SEVERAL = DATA.runs.length > 1;
const SYMBOLS = ["circle", "square", "triangle-up", "pentagon", "triangle-down", "cross", "star"];
const ALL = DATA.runs.flatMap((run) => run.designs);
for (const run of DATA.runs) {
  for (const design of run.designs) design.run = run;
  run.baseline = run.designs.find((design) => design.id === 0);
}
let picked = ALL[0];
let parallel = null;
let turning = null;
const FIRST_FINDINGS = 8;

function nameOf(design) {
  const name = design.id === 0 && design.run.hasBaseline ? "Baseline" : `Design ${design.id}`;
  return SEVERAL ? `${design.run.name}: ${name}` : name;
}

const cell = (design, name, field = "values") =>
  name === "design" ? design.id : (design[field][design.run.columns.indexOf(name)] ?? null);

// A column of a run's "cloud" or of its whole "front".
const column = (run, table, name) =>
  name === "design" ? run[`${table}Ids`] : (run[table][run.columns.indexOf(name)] ?? []);

const allNumbers = (values) => values.every((value) => typeof value === "number");

// The trace of designs that can be picked.
function pickable(designs, marker, more = {}) {
  const names = ["x", "y", "colour"].map((id) => byId(id).value);
  const hover = (design) => [
    nameOf(design),
    ...names.filter(Boolean).map((name) => `${labelOf(name)}: ${cell(design, name, "shown")}`),
  ];
  return {
    mode: "markers",
    x: designs.map((design) => literal(cell(design, names[0]))),
    y: designs.map((design) => literal(cell(design, names[1]))),
    customdata: designs.map((design) => design.number),
    hovertext: designs.map((design) => hover(design).map(literal).join("<br>")),
    hoverinfo: "text",
    hoverlabel: { bgcolor: "#fff", bordercolor: "#566372", font: { color: "#1c2733" } },
    marker: { opacity: designs.map((design) => (design.out ? 0.12 : 1)), ...marker },
    showlegend: "name" in more,
    ...more,
  };
}

// The trace of designs that are only seen, so that a click goes to the nearest with curves.
function backdrop(run, table, name, marker, keep = () => true) {
  const [x, y] = ["x", "y"].map((id) =>
    column(run, table, byId(id).value).filter((_, k) => keep(k)).map(literal),
  );
  return { name: literal(name), mode: "markers", x, y, hoverinfo: "skip", marker };
}

// The ids of the front's designs that a feasible one beats in the plotted objectives. That can
// happen where the plot leaves some of the objectives out.
function beatenIn(run, axes) {
  const names = [...new Set(axes)].filter((name) => Object.hasOwn(run.senses, name));
  if (names.length < 2 || run.ranked.every((name) => names.includes(name))) return new Set();
  const costs = (table) => {
    const columns = names.map((name) => column(run, table, name));
    const signs = names.map((name) => (run.senses[name] === "max" ? -1 : 1));
    return run[`${table}Ids`].map((_, row) => columns.map((cells, k) => signs[k] * cells[row]));
  };
  const front = costs("front");
  const rivals = [...front, ...costs("cloud").filter((_, k) => run.cloudFeasible[k])];
  const beats = (a, b) => a.every((cost, k) => cost <= b[k]) && a.some((cost, k) => cost < b[k]);
  return new Set(run.frontIds.filter((_, k) => rivals.some((rival) => beats(rival, front[k]))));
}

function runTraces(run, k) {
  const tint = SEVERAL ? "" : byId("colour").value;
  const ink = { color: run.colour, symbol: SYMBOLS[k % SYMBOLS.length] };
  const tinted = (designs) => {
    const values = designs.map((design) => cell(design, tint));
    return tint && allNumbers(values) ? { color: values, coloraxis: "coloraxis" } : ink;
  };
  const beaten = beatenIn(run, [byId("x").value, byId("y").value, tint]);
  const isBeaten = (k) => beaten.has(run.frontIds[k]);
  const front = run.designs.filter((design) => design.front && !beaten.has(design.id));
  const others = run.designs.filter((design) => !front.includes(design) && design.id !== 0);
  const fails = (design) => design.reason && !design.skipped;
  const hollow = `${ink.symbol}-open`;
  const symbol = others.map((design) => (fails(design) ? "x" : design.front || design.skipped ? hollow : ink.symbol));
  // Where colour is free, a cross takes the legend's hue, so that it is not read as the front's.
  const color = others.map((design) => (fails(design) && !SEVERAL ? "#c49a7c" : ink.color));
  const feasible = (k) => run.cloudFeasible[k];
  const skipped = (k) => run.cloudSkipped[k];
  const infeasible = (k) => !feasible(k) && !skipped(k);
  const cloud = [
    backdrop(run, "cloud", "Infeasible", { symbol: "x", size: 5, color: "#e3c9b8" }, infeasible),
    backdrop(run, "cloud", "Not fully checked", { symbol: "circle-open", size: 5, color: "#ccd2d9" }, skipped),
    backdrop(run, "cloud", "Feasible", { size: 5, color: "#ccd2d9" }, feasible),
  ];
  return [
    ...(SEVERAL ? [] : cloud),
    backdrop(run, "front", SEVERAL ? run.name : "Front", { ...ink, size: 5, opacity: 0.6 }, (k) => !isBeaten(k)),
    backdrop(run, "front", "Front in other objectives", { ...ink, symbol: hollow, size: 5 }, isBeaten),
    pickable(others, { ...(tint ? tinted(others) : { color }), symbol, size: 7 }),
    pickable(front, { ...tinted(front), size: 10, line: { width: 0.8, color: "#1c2733" } }),
  ];
}

// An axis that far-off poor designs do not stretch.
function frontAxis(name) {
  const values = ALL.map((design) => cell(design, name)).filter((value) => value !== null);
  if (!allNumbers(values)) return axis(labelOf(name));
  const [low, clipmax] = widened(values, DATA.nearFront);
  const positive = neverNegative(values);
  const clipmin = positive ? Math.max(low, 0) : low;
  return axis(labelOf(name), {
    rangemode: positive ? "nonnegative" : "normal",
    autorangeoptions: clipmax > low ? { clipmin, clipmax } : {},
  });
}

function drawFront() {
  const [x, y, tint] = ["x", "y", "colour"].map((id) => byId(id).value);
  const diamond = { symbol: "diamond-open", size: 14, color: "#333", line: { width: 2 } };
  const ring = { symbol: "circle-open", size: 22, color: PICKED, opacity: 1, line: { width: 3 } };
  const traces = [
    ...DATA.runs.flatMap(runTraces),
    pickable(DATA.runs.filter((run) => run.hasBaseline).map((run) => run.baseline), diamond, { name: "Baseline" }),
    pickable([picked], ring, { name: "Picked", hoverinfo: "skip" }),
  ];
  const title = { text: tint && literal(labelOf(tint)), side: "right" };
  const frame = layout({
    xaxis: frontAxis(x),
    yaxis: frontAxis(y),
    coloraxis: { colorscale: "Viridis", colorbar: { title, thickness: 12, outlinewidth: 0 } },
    showlegend: true,
    legend: { orientation: "h", itemsizing: "constant", x: 0, y: 1, yanchor: "bottom" },
    uirevision: JSON.stringify([x, y]),
  });
  return Plotly.react("front", traces.filter((trace) => trace.x.length), frame, CONFIG);
}

function showValues() {
  const { run } = picked;
  byId("detail-title").textContent = nameOf(picked);
  byId("detail-note").textContent = [
    picked.mark,
    picked.onBound && `on a bound: ${picked.onBound}`,
    picked.reason && (picked.skipped ? picked.reason : `infeasible: ${picked.reason}`),
  ].filter(Boolean).join(" · ");
  byId("detail-export").textContent = `${run.exportCommand} ${picked.id}`;
  const line = (name, k) => {
    const change = element("td", picked.changes[k], picked.tones[k]);
    if (picked.verdicts[k]) change.append(element("small", picked.verdicts[k]));
    const row = element("tr");
    const key = element("td");
    // A long key may break after a dot, rather than within a word.
    key.append(...labelOf(name).split(/(?<=\.)/).flatMap((part) => [part, element("wbr")]));
    const texts = [run.hasBaseline ? run.baseline.shown[k] : "", picked.shown[k]];
    row.append(key, ...texts.map((text) => element("td", text)), change);
    return row;
  };
  const rows = run.columns.flatMap((name, k) => {
    if (run.roles[k] === run.roles[k - 1]) return [line(name, k)];
    const head = element("tr");
    head.append(...[run.roles[k], ...(run.hasBaseline ? ["Baseline", "This", "Change"] : ["", "This", ""])].map((text) => element("th", text)));
    return [head, line(name, k)];
  });
  byId("detail-values").replaceChildren(...rows);
}

function showSafety() {
  const { safety } = picked;
  const outcome = safety?.outcome ?? "cannot be checked";
  byId("safety-title").textContent = `${nameOf(picked)} ${outcome}`;
  byId("safety-title").className = safety && !safety.failure ? "" : "worse";
  byId("safety-note").textContent = safety ? safety.remarks : picked.failure;
  const rows = (safety?.rows ?? []).map((finding, k) => {
    const fails = finding.margin.startsWith("-");
    const row = element("tr", "", fails ? "worse" : k < FIRST_FINDINGS ? "" : "minor");
    row.append(...["check", "margin", "value", "limit", "where"].map((key) => element("td", finding[key])));
    return row;
  });
  byId("safety-rows").replaceChildren(...rows);
  byId("safety-more").hidden = !rows.some((row) => row.className === "minor");
  byId("safety-count").textContent = rows.length;
}

function showRotor() {
  const { rotor } = picked;
  byId("rotor").hidden = !rotor;
  if (!rotor) return;
  const hasShaft = rotor.solids.some((solid) => solid.part === "shaft");
  byId("rotor-note").textContent = hasShaft ? "" : "It has no rotor.tower_diameter, so its axis is a line.";
  turning.show(rotor, PICKED, [rotor, picked.run.baseline.rotor]);
}

// The baseline and the recommended design of each run, to one scale.
function showAnswers() {
  document.querySelectorAll(".answer").forEach((answer, k) => {
    const run = DATA.runs[k];
    const canvases = [...answer.querySelectorAll("canvas")];
    const designs = canvases.map(({ dataset }) => run.designs.find(({ id }) => id === Number(dataset.design)));
    const rotors = designs.map((design) => design.rotor);
    canvases.forEach((canvas, n) =>
      rotorView(canvas).show(rotors[n], designs[n].id ? run.colour : DATA.baselineColour, rotors),
    );
  });
}

// The picked design's panels, each over the baseline's.
function overBaseline(panelsOf) {
  const { baseline } = picked.run;
  const tagged = (design, key, colour) =>
    (panelsOf(design)?.[key]?.series ?? []).map((series) => ({ ...series, colour, name: nameOf(design) }));
  return Object.entries(panelsOf(picked) ?? {}).map(([key, panel]) => ({
    ...panel,
    key,
    series: [
      ...(picked === baseline || !picked.run.hasBaseline ? [] : tagged(baseline, key, DATA.baselineColour)),
      ...tagged(picked, key, PICKED),
    ],
  }));
}

function showModels() {
  const head = element("tr");
  head.append(...picked.run.modelHeadings.map((text) => element("th", text)));
  const rows = picked.byModel.map(({ cells, credible, broken }) => {
    const row = element("tr", "", !credible ? "aside" : broken ? "worse" : "");
    row.append(...cells.map((text) => element("td", text)));
    return row;
  });
  byId("by-model").replaceChildren(...(rows.length ? [head, ...rows] : []));
}

function showCurves() {
  const varies = (panel) => panel.series.some((series) => new Set(series.x).size > 1);
  const panels = overBaseline((design) => design.curves);
  drawPanels(byId("curves"), panels.filter((panel) => !panel.spanwise || varies(panel)), byId("curves-note"));
  if (picked.failure) byId("curves-note").textContent = `It cannot be drawn: ${picked.failure}`;
  if (byId("checks")) {
    drawPanels(byId("checks"), overBaseline((design) => design.checks), byId("checks-note"));
    showModels();
    if (!picked.checks.length) {
      const why = picked.checked ? "is the same under every model" : "is not among the designs that were checked";
      byId("checks-note").textContent = `${nameOf(picked)} ${why}.`;
    }
  }
}

function showParallel() {
  const { run } = picked;
  byId("trade-offs").hidden = run.parallel.length < 2;
  const count = () => {
    const kept = run.designs.filter((design) => !design.out).length;
    byId("parallel-note").textContent = `${kept} of ${run.designs.length} designs that can be picked in ${run.name}.`;
  };
  parallel = drawParallel(byId("parallel"), run, pick, () => (count(), drawFront()));
  parallel.show(picked);
  count();
}

function pick(design) {
  const otherRun = design.run !== picked.run;
  picked = design;
  byId("design").value = design.number;
  showValues();
  showSafety();
  showRotor();
  showCurves();
  if (otherRun) showParallel();
  parallel.show(design);
  keepNumbersWhole(document.querySelector("main"));
  return drawFront();
}

function frontNote(run) {
  const [sample, drawn] = [run.cloudIds.length, run.frontIds.length];
  const of = (part, whole) => `${part.toLocaleString("en")} of ${whole.toLocaleString("en")}`;
  const notes = [
    run.designs.length < run.couldPick &&
      `The ${run.designs.length} larger points can be picked; for more, run womba report with ` +
        `--curves ${run.couldPick}.`,
    !SEVERAL && sample < run.tried && `The faint points are ${of(sample, run.tried)} designs tried.`,
    drawn < run.frontSize && `The front is an even spread of ${of(drawn, run.frontSize)} designs.`,
  ].filter(Boolean);
  return SEVERAL && notes.length ? [`${run.name}:`, ...notes] : notes;
}

async function start() {
  ALL.forEach((design, number) => (design.number = number));
  ["x", "y", "colour"].forEach((id, k) => {
    if (id === "colour") byId(id).add(new Option("None", ""));
    for (const name of DATA.plottable) byId(id).add(new Option(labelOf(name), name));
    byId(id).value = DATA.axes[k] ?? "";
    byId(id).addEventListener("change", drawFront);
  });
  const marked = (design) => design.mark || design === design.run.designs[0];
  const byNumber = (a, b) => DATA.runs.indexOf(a.run) - DATA.runs.indexOf(b.run) || a.id - b.id;
  for (const design of [...ALL.filter(marked), ...ALL.filter((d) => !marked(d)).sort(byNumber)]) {
    const mark = design.mark && design.mark !== "baseline" ? ` (${design.mark})` : "";
    byId("design").add(new Option(nameOf(design) + mark, design.number));
  }
  byId("design").addEventListener("change", (event) => pick(ALL[event.target.value]));
  byId("front-note").textContent = DATA.runs.flatMap(frontNote).filter(Boolean).join(" ");
  turning = rotorView(byId("rotor").querySelector("canvas"));
  showAnswers();
  showParallel();
  addEventListener("resize", showParallel);
  await pick(picked);
  byId("front").on("plotly_click", (event) => {
    const design = ALL[event.points[0].customdata];
    if (design && design !== picked) pick(design);
  });
  DATA.runs.forEach((run, k) => {
    if (run.sweep.length) drawPanels(byId(`sweep-${k}`), run.sweep, byId(`sweep-key-${k}`));
  });
  if (byId("convergence")) {
    drawPanels(byId("convergence"), DATA.convergence, byId("convergence-key"));
    byId("convergence-key").hidden = !SEVERAL;
  }
  keepNumbersWhole(document.querySelector("main"));
  document.body.dataset.ready = "true";
}

start();
