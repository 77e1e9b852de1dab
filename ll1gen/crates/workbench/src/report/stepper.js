// Replays the moves in #trace. Step n shows the parser just before move n.
document.addEventListener("DOMContentLoaded", () => {
  "use strict";
  const byId = (id) => document.getElementById(id);
  const trace = JSON.parse(byId("trace").textContent);
  const last = trace.moves.length - 1;
  const CHAR_WIDTH = 7.9, NODE_HEIGHT = 22, GAP = 10, MARGIN = 14, LONGEST_LABEL = 24;

  function element(tag, className, text) {
    return Object.assign(document.createElement(tag), { className, textContent: text });
  }

  function shape(tag, attributes) {
    const made = document.createElementNS(byId("tree").namespaceURI, tag);
    for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
    return made;
  }

  function shorten(text) {
    const characters = [...text];
    return characters.length > LONGEST_LABEL ? characters.slice(0, LONGEST_LABEL - 1).join("") + "…" : text;
  }

  // Each state's stack is a linked list that shares its tail with the state before.
  function replay() {
    const node = (symbol, depth) => ({ symbol, depth, children: [], usedAt: Infinity });
    const root = node(trace.start, 0);
    let stack = { top: root, below: { top: node({ kind: "t", text: "$" }, 0) } };
    let position = 0;
    const states = trace.moves.map((move, step) => {
      const state = { stack, position };
      const { top } = stack;
      if (move.kind === "expand" || move.kind === "match") {
        top.usedAt = step;
        stack = stack.below;
      }
      if (move.kind === "match") top.matched = trace.tokens[position++].text;
      if (move.kind === "expand") {
        const symbols = trace.productions[move.production];
        top.children = symbols.map((symbol) => node(symbol, top.depth + 1));
        for (const child of [...top.children].reverse()) stack = { top: child, below: stack };
        if (!symbols.length) top.children = [{ ...node({ kind: "e", text: "ε" }, top.depth + 1), usedAt: step }];
      }
      return state;
    });
    return { root, states };
  }

  const { root, states } = replay();
  const tokens = trace.tokens.map((token) => element("span", "t", shorten(token.text)));
  tokens.forEach((token) => byId("input").append(token));
  const table = byId(trace.table)?.cloneNode(true);
  if (table) {
    table.removeAttribute("id");
    // The original is the one to tab through.
    table.querySelectorAll("a").forEach((link) => (link.tabIndex = -1));
    byId("cells").append(table);
  }
  byId("cells").hidden = !table;
  byId("slider").max = last;
  let step = 0;

  // Scrolls one pane, never the page, and only if the target is near its edge or beyond.
  function reveal(pane, target, inset = { left: 0, top: 0 }) {
    const outer = pane.getBoundingClientRect(), inner = target.getBoundingClientRect();
    if (inner.left < outer.left + inset.left || inner.right > outer.right - 40) {
      pane.scrollLeft += (inner.left + inner.right - outer.left - inset.left - outer.right) / 2;
    }
    if (inner.top < outer.top + inset.top || inner.bottom > outer.bottom - 10) {
      pane.scrollTop += (inner.top + inner.bottom - outer.top - inset.top - outer.bottom) / 2;
    }
  }

  function showInput({ position }) {
    tokens.forEach((token, index) => {
      token.classList.toggle("done", index < position);
      token.classList.toggle("now", index === position);
    });
    if (tokens[position]) reveal(byId("input"), tokens[position]);
  }

  function showStack({ stack }) {
    const symbols = document.createDocumentFragment();
    for (let entry = stack; entry; entry = entry.below) {
      const { kind, text } = entry.top.symbol;
      symbols.append(Object.assign(element("div", kind, text), { title: text }));
    }
    symbols.firstChild.classList.add("now");
    byId("stack").replaceChildren(symbols);
    byId("stack").scrollTop = 0;
  }

  function showMove({ stack, position }) {
    const move = trace.moves[step];
    const { symbol } = stack.top;
    const code = ({ kind, text }) => element("code", kind, text);
    let parts = [move.message];
    if (move.kind === "match") parts = ["Match ", code(symbol), ": pop it and read on."];
    if (move.kind === "expand") {
      const right = trace.productions[move.production];
      const words = (right.length ? right : [{ kind: "e", text: "ε" }]).flatMap((word) => [" ", code(word)]);
      const production = element("code", "", "");
      production.append(code(symbol), " →", ...words);
      const lookahead = code({ kind: "t", text: trace.tokens[position].terminal });
      parts = ["Expand ", production, ", from the cell M[", code(symbol), ", ", lookahead, "]."];
      if (move.when) parts = ["Expand ", production, `, ${move.when}.`];
    }
    byId("move").className = move.kind;
    byId("move").replaceChildren(...parts);
  }

  function showCell({ stack, position }) {
    if (!table) return;
    table.querySelectorAll(".now, .axis").forEach((cell) => cell.classList.remove("now", "axis"));
    const row = table.querySelector(`tr[data-rule="${stack.top.symbol.rule}"]`);
    const column = table.querySelector(`th[data-terminal="${trace.tokens[position]?.column}"]`);
    if (!row || !column) return;
    const cell = row.cells[column.cellIndex];
    cell.classList.add("now");
    column.classList.add("axis");
    row.cells[0].classList.add("axis");
    reveal(byId("cells"), cell, { left: row.cells[0].offsetWidth, top: column.offsetHeight });
  }

  // The nodes that exist by now, parents first, each centred over the room that its subtree needs.
  function layOut() {
    const nodes = [root];
    for (const node of nodes) {
      const isUsed = node.usedAt < step;
      node.shown = isUsed ? node.children : [];
      node.label = shorten((isUsed && node.matched) || node.symbol.text);
      node.width = Math.max(26, [...node.label].length * CHAR_WIDTH + 14);
      nodes.push(...node.shown);
    }
    const upwards = [...nodes].reverse();
    for (const node of upwards) {
      node.inner = node.shown.reduce((sum, child) => sum + child.room, 0);
      node.room = Math.max(node.width + GAP, node.inner);
    }
    root.left = MARGIN;
    for (const node of nodes) {
      let left = node.left + (node.room - node.inner) / 2;
      for (const child of node.shown) [child.left, left] = [left, left + child.room];
    }
    for (const node of upwards) {
      const middle = node.shown.length ? (node.shown[0].x + node.shown.at(-1).x) / 2 : node.left + node.room / 2;
      const half = (node.width + GAP) / 2;
      node.x = Math.min(Math.max(middle, node.left + half), node.left + node.room - half);
    }
    return nodes;
  }

  function showTree({ stack }) {
    const tree = byId("tree");
    const nodes = layOut();
    const depth = nodes.at(-1).depth;
    const spare = tree.parentNode.offsetHeight - 2 * MARGIN - NODE_HEIGHT;
    const rise = Math.min(50, Math.max(34, Math.floor(spare / Math.max(depth, 1))));
    const y = (node) => MARGIN + NODE_HEIGHT / 2 + node.depth * rise;
    const drawn = document.createDocumentFragment();
    const edges = nodes.flatMap((node) =>
      node.shown.map((child) => {
        const from = y(node) + NODE_HEIGHT / 2, to = y(child) - NODE_HEIGHT / 2, middle = (from + to) / 2;
        return `M${node.x} ${from}C${node.x} ${middle} ${child.x} ${middle} ${child.x} ${to}`;
      }),
    );
    drawn.append(shape("path", { d: edges.join("") }));
    for (const node of nodes) {
      const { kind } = node.symbol;
      const group = shape("g", { class: `node ${kind}`, transform: `translate(${node.x} ${y(node)})` });
      group.classList.toggle("waiting", node.usedAt >= step);
      group.classList.toggle("now", node === stack.top);
      const box = { x: -node.width / 2, y: -NODE_HEIGHT / 2, width: node.width, height: NODE_HEIGHT };
      const label = Object.assign(shape("text", {}), { textContent: node.label });
      group.append(shape("rect", { ...box, rx: kind === "r" ? 4 : NODE_HEIGHT / 2 }), label);
      drawn.append(group);
    }
    tree.setAttribute("width", root.room + 2 * MARGIN);
    tree.setAttribute("height", depth * rise + NODE_HEIGHT + 2 * MARGIN);
    tree.replaceChildren(drawn);
    reveal(tree.parentNode, tree.querySelector(".now") ?? tree.querySelector(".node"));
  }

  function go(to) {
    step = Math.min(Math.max(to, 0), last);
    byId("slider").value = step;
    byId("count").textContent = `Step ${step + 1} of ${last + 1}`;
    for (const id of ["first", "back"]) byId(id).setAttribute("aria-disabled", step === 0);
    for (const id of ["forward", "last"]) byId(id).setAttribute("aria-disabled", step === last);
    for (const show of [showInput, showStack, showMove, showCell, showTree]) show(states[step]);
  }

  const targets = { first: () => 0, back: () => step - 1, forward: () => step + 1, last: () => last };
  for (const [id, target] of Object.entries(targets)) byId(id).addEventListener("click", () => go(target()));
  byId("slider").addEventListener("input", (event) => go(Number(event.target.value)));
  const keys = { ArrowLeft: targets.back, ArrowRight: targets.forward, Home: targets.first, End: targets.last };
  document.addEventListener("keydown", (event) => {
    const { top, bottom } = byId("parse").getBoundingClientRect();
    // Fields and scrolling panes have their own use for these keys.
    const isTaken = event.target.closest("input, .scroll") || event.altKey || event.ctrlKey || event.metaKey;
    if (keys[event.key] && !isTaken && bottom > 0 && top < innerHeight) {
      event.preventDefault();
      go(keys[event.key]());
    }
  });
  go(0);
});
