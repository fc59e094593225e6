// The upper ends of the colour classes, in bits per byte.
const STEPS = [0.5, 1, 2, 3, 4, 6, 8];
// Bytes shown on each side of a source.
const CONTEXT = 10;
const COST_NAMES = { literals: "byte", lengths: "length", offsets: "offset", codes: "code", columns: "share", copies: "share" };

const [content, overlay, panel, scroller, legend] =
  ["content", "overlay", "token", "scroller", "legend"].map((id) => document.getElementById(id));
const first = DATA.start;
const end = first + DATA.glyphs.length;
const clamp = (position) => Math.min(Math.max(position, first), end);
const glyphs = (from, to) => DATA.glyphs.slice(clamp(from) - first, clamp(to) - first).join("");
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;

function element(tag, className, ...children) {
  const made = document.createElement(tag);
  made.className = className;
  made.append(...children);
  return made;
}

const tokens = DATA.tokens.map(([kind, text, [position, length, costs, source, code, adds]], index) => {
  const bits = costs.reduce((sum, cost) => sum + cost[1], 0);
  const step = STEPS.filter((limit) => bits / length > limit).length;
  const shown = glyphs(position, position + length);
  const span = element("span", `${length ? `c${step}` : "mark"}${shown ? "" : " sliver"}`, shown);
  span.tokenIndex = index;
  return { kind, text, position, length, costs, source, code, adds, bits, span };
});
const tokenAt = [];
for (const token of tokens) {
  content.append(token.span);
  for (let at = clamp(token.position); at < clamp(token.position + token.length); at++) tokenAt[at - first] = token;
}
content.classList.toggle("short", DATA.glyphs.length <= 600);
legend.append(
  element("span", "faint", "bits per byte"),
  ...STEPS.map((limit, step) => element("span", `c${step}`, `≤ ${limit}`)),
  element("span", `c${STEPS.length}`, "more"),
);

// The boxes on the screen around the content from one position to another.
function boxes(from, to) {
  [from, to] = [clamp(from), clamp(to)];
  if (from === to) return [];
  const [head, tail] = [tokenAt[from - first], tokenAt[to - 1 - first]];
  const range = document.createRange();
  range.setStart(head.span.firstChild, glyphs(head.position, from).length);
  range.setEnd(tail.span.firstChild, glyphs(tail.position, to).length);
  const lines = [];
  for (const { left, right, top, bottom } of range.getClientRects()) {
    if (left === right) continue;
    const last = lines.at(-1);
    if (last && top < (last.top + last.bottom) / 2) last.right = Math.max(last.right, right);
    else lines.push({ left, right, top, bottom });
  }
  return lines;
}

function draw(token) {
  const origin = overlay.getBoundingClientRect();
  const point = (x, y) => `${x - origin.left} ${y - origin.top}`;
  const outline = ({ left, right, top, bottom }) =>
    `M${point(left, top)}h${right - left}v${bottom - top}h${left - right}z`;
  const here = [...token.span.getClientRects()];
  const there = token.source ? boxes(...token.source) : [];
  let link = "";
  if (here.length && there.length) {
    const [from, to] = [here[0], there.at(-1)];
    const [fromX, toX] = [from, to].map((box) => (box.left + box.right) / 2);
    const rise = (from.bottom - from.top) * 0.7;
    const [toY, bend] = to.bottom <= from.top ? [to.bottom, rise] : [to.top, -rise];
    link = `M${point(fromX, from.top)}C${point(fromX, from.top - rise)} ${point(toX, toY + bend)} ${point(toX, toY)}`;
  }
  const sources = there.map(outline).join("");
  const shapes = [["halo", link + sources], ["link", link], ["there", sources], ["here", here.map(outline).join("")]];
  overlay.replaceChildren(...shapes.map(([className, outlines]) => {
    const path = document.createElementNS(overlay.namespaceURI, "path");
    path.setAttribute("class", className);
    path.setAttribute("d", outlines);
    return path;
  }));
}

function describe(token) {
  const name = token.code === null ? token.kind : `${token.kind} ${token.code}`;
  const size = token.length ? `, ${counted(token.length, "byte")}` : "";
  const adds = token.adds === null ? "" : `; adds entry ${token.adds}`;
  const parts = token.costs.map(([purpose, bits]) => `${COST_NAMES[purpose]} ${bits}`);
  const split = parts.length > 1 ? ` (${parts.join(" + ")})` : "";
  const rate = token.length > 1 ? `: ${(token.bits / token.length).toFixed(2)} per byte` : "";
  const lines = [
    element("p", "", element("b", "", name), ` at position ${token.position}${size}${adds}`),
    element("code", token.source ? "known" : "new", token.text),
    element("p", "", element("b", "", counted(token.bits, "bit")), split + rate),
  ];
  if (token.source) {
    const [from, to] = token.source;
    const where = from < first ? ", before this page" : "";
    lines.push(element("p", "", `from position ${from}, ${counted(token.position - from, "byte")} back${where}`));
    const flat = (start, stop) => glyphs(start, stop).replaceAll("\n", "").replaceAll("\t", " ");
    if (from >= first) {
      lines.push(element("code", "faint", flat(from - CONTEXT, from), element("mark", "", flat(from, to)), flat(to, to + CONTEXT)));
    }
  }
  panel.replaceChildren(...lines);
}

let current = -1;
function select(index) {
  if (!tokens[index]) return;
  current = index;
  draw(tokens[index]);
  describe(tokens[index]);
}

panel.append(element("p", "faint", tokens.length
  ? "Point at the content to see a token, its cost and its source. Click to scroll to the source; ← and → step through the tokens."
  : "There are no tokens to show."));
// Not mouseover, which also fires when the content scrolls under a resting pointer.
content.addEventListener("mousemove", ({ target }) => target.tokenIndex === current || select(target.tokenIndex));
content.addEventListener("click", ({ target }) => {
  select(target.tokenIndex);
  const source = tokens[target.tokenIndex]?.source;
  const [box] = source ? boxes(...source) : [];
  const view = scroller.getBoundingClientRect();
  if (box && box.top < view.top) scroller.scrollBy(0, box.top - view.top - view.height / 4);
});
addEventListener("keydown", (event) => {
  const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
  if (!step || event.altKey || event.ctrlKey || event.metaKey) return;
  event.preventDefault();
  select(current + step);
  tokens[current]?.span.scrollIntoView({ block: "nearest" });
});
addEventListener("resize", () => select(current));
