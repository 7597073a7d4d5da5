// Brings the page of --report to life. A section is prepared only when it is first shown, so a
// file with thousands of functions opens at once. The user's code is only ever handled as text.
'use strict';
document.documentElement.classList.add('live');

const KEYWORDS = 'auto|break|case|char|const|continue|default|do|double|else|enum|extern|float|' +
  'for|goto|if|inline|int|long|register|restrict|return|short|signed|sizeof|static|struct|' +
  'switch|typedef|union|unsigned|void|volatile|while';
const TOKEN = new RegExp(
  String.raw`(?<comment>/\*.*?(?:\*/|$)|//.*)|` +
  String.raw`(?<literal>"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|\b\d[\w.]*)|` +
  String.raw`(?<keyword>^\s*#\s*\w+|\b(?:${KEYWORDS})\b)`, 'g');
const SVG = 'http://www.w3.org/2000/svg';
const HUES = [212, 280, 175, 42]; // no red and green, which would read as a diff

const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const views = new Map();
let links, search, view;

function span(kind, text) {
  return Object.assign(document.createElement('span'), {className: kind, textContent: text});
}

function colour(lines) {
  let inComment = false;
  for (const line of lines) {
    // A comment that is still open is opened again for the pattern's sake.
    const lead = inComment ? '/*' : '', text = lead + line.textContent, parts = [];
    let done = lead.length;
    inComment = false;
    for (const match of text.matchAll(TOKEN)) {
      const kind = Object.keys(match.groups).find(name => match.groups[name]);
      const start = Math.max(match.index, done), end = match.index + match[0].length;
      parts.push(text.slice(done, start), span(kind, text.slice(start, end)));
      inComment = match[0].startsWith('/*') && !match[0].slice(2).endsWith('*/');
      done = end;
    }
    line.textContent = '';
    for (const part of [...parts, text.slice(done)])
      line.append(part);
  }
}

// A line that wraps goes on a little to the right of where it began.
function hang(line) {
  const indent = line.textContent.match(/^[ \t]*/)[0].replaceAll('\t', '    ').length;
  line.style.textIndent = `${Math.min(indent, 24) + 4}ch hanging`;
}

// A group is a line of the source and the lines of output that were made from it.
function link(sources, outputs) {
  const groups = new Map();
  for (const output of outputs.filter(line => line.dataset.link)) {
    const source = sources[output.dataset.link];
    if (!groups.has(source))
      groups.set(source, {source, outputs: [], hue: HUES[groups.size % HUES.length]});
    groups.get(source).outputs.push(output);
  }
  for (const group of groups.values()) {
    for (const line of [group.source, ...group.outputs]) {
      line.group = group;
      line.classList.add('linked');
      line.style.setProperty('--hue', group.hue);
    }
  }
  return [...groups.values()];
}

function prepare(section) {
  const [source, output] = all('.source, .output', section);
  const sources = all('pre', source), outputs = all('pre', output);
  [...sources, ...outputs].forEach(hang);
  colour(sources);
  if (!output.classList.contains('assembly'))
    colour(outputs);
  for (const pane of [source, output]) {
    all('pre, p', pane).forEach((row, index) => { row.tabIndex = index ? -1 : 0; });
    pane.addEventListener('scroll', drawRibbons, {passive: true});
  }
  const gutter = document.createElementNS(SVG, 'svg');
  gutter.setAttribute('aria-hidden', 'true');
  source.after(gutter);
  return {section, source, output, gutter, groups: link(sources, outputs), lit: null};
}

// The stretches of the gutter's edge that these lines cover, neighbours joined.
function stretches(lines, origin) {
  const found = [];
  for (const line of lines) {
    const {top, bottom} = line.getBoundingClientRect();
    if (found.length && top - origin - found.at(-1)[1] < 1)
      found.at(-1)[1] = bottom - origin;
    else
      found.push([top - origin, bottom - origin]);
  }
  return found;
}

function drawRibbons() {
  if (!view)
    return;
  const {top: origin, width, height} = view.gutter.getBoundingClientRect(), half = width / 2;
  const inSight = ([top, bottom]) => bottom > 0 && top < height;
  const ribbons = document.createDocumentFragment();
  for (const group of view.groups) {
    const [left] = stretches([group.source], origin), isLit = group === view.lit;
    if (!isLit && !inSight(left))
      continue;
    for (const right of stretches(group.outputs, origin).filter(part => isLit || inSight(part))) {
      const ribbon = ribbons.appendChild(document.createElementNS(SVG, 'path'));
      ribbon.setAttribute('d',
        `M0,${left[0]} C${half},${left[0]} ${half},${right[0]} ${width},${right[0]} ` +
        `V${right[1]} C${half},${right[1]} ${half},${left[1]} 0,${left[1]} Z`);
      ribbon.style.setProperty('--hue', group.hue);
      ribbon.classList.toggle('lit', isLit);
    }
  }
  view.gutter.replaceChildren(ribbons);
}

// A remark counts as the line that it stands under.
function groupOf(row) {
  while (row?.matches('.done, .blocked'))
    row = row.previousElementSibling;
  return row?.group ?? null;
}

function light(group) {
  if (group === view.lit)
    return;
  for (const each of [view.lit, group].filter(Boolean))
    for (const line of [each.source, ...each.outputs])
      line.classList.toggle('lit', each === group);
  view.lit = group;
  drawRibbons();
}

function counterpart(row) {
  const group = groupOf(row);
  return row.parentNode === view.source ? group?.outputs[0] : group?.source;
}

function reveal(line) {
  const box = line?.getBoundingClientRect(), pane = line?.parentNode.getBoundingClientRect();
  if (line && (box.top < pane.top || box.bottom > pane.bottom))
    line.scrollIntoView({block: 'center'});
}

function select(row) {
  for (const other of all('[tabindex="0"]', row.parentNode))
    other.tabIndex = -1;
  row.tabIndex = 0;
  reveal(counterpart(row));
  light(groupOf(row));
}

// Only the function that is shown is a stop for the Tab key; the arrows reach the others.
function show(anchor) {
  const section = document.getElementById(anchor.hash.slice(1));
  view?.section.classList.remove('shown');
  section.classList.add('shown');
  if (!views.has(section))
    views.set(section, prepare(section));
  view = views.get(section);
  links.find(other => other.ariaCurrent)?.removeAttribute('aria-current');
  links.forEach(other => { other.tabIndex = other === anchor ? 0 : -1; });
  anchor.ariaCurrent = 'true';
  anchor.scrollIntoView({block: 'nearest'});
  drawRibbons();
}

function showWanted() {
  const anchor = links.find(each => each.hash === location.hash) ??
    links.find(each => each.classList.contains('optimized')) ?? links[0];
  if (anchor)
    show(anchor);
}

function stepFunction(step) {
  const listed = links.filter(each => !each.hidden);
  const here = listed.findIndex(each => each.ariaCurrent), next = listed[here < 0 ? 0 : here + step];
  if (next) {
    history.replaceState(null, '', next.hash);
    show(next);
  }
  return next;
}

const enter = pane => pane.querySelector('[tabindex="0"]')?.focus();

function stepRow(row, step) {
  const rows = all('pre, p', row.parentNode);
  rows[Math.max(0, Math.min(rows.indexOf(row) + step, rows.length - 1))].focus();
}

function nextRemark(row) {
  const remarks = all('.done, .blocked', view.section);
  const follows = remark => row.compareDocumentPosition(remark) & Node.DOCUMENT_POSITION_FOLLOWING;
  ((row && remarks.find(follows)) || remarks[0])?.focus();
}

function cross(row, pane) {
  if (row?.parentNode === pane)
    return;
  if (row && counterpart(row))
    counterpart(row).focus();
  else
    enter(pane);
}

function filter() {
  const wanted = search.value.trim().toLowerCase();
  for (const anchor of links) {
    anchor.words ??= [anchor.textContent, anchor.title].concat(
      all('.done, .blocked', document.getElementById(anchor.hash.slice(1)))
        .map(remark => remark.textContent)).join('\n').toLowerCase();
    anchor.hidden = !anchor.words.includes(wanted);
  }
}

const rowAt = target => target.closest?.('.source > [tabindex], .output > [tabindex]');

function move(row, step) {
  if (row)
    stepRow(row, step);
  else if (links.includes(document.activeElement))
    stepFunction(Math.sign(step))?.focus();
  else
    enter(view.source);
}

const KEYS = {
  ArrowDown: row => move(row, 1),
  ArrowUp: row => move(row, -1),
  PageDown: row => move(row, 25),
  PageUp: row => move(row, -25),
  Home: row => move(row, -Infinity),
  End: row => move(row, Infinity),
  ArrowLeft: row => cross(row, view.source),
  ArrowRight: row => cross(row, row ? view.output : view.source),
  r: nextRemark,
  n: () => stepFunction(1) && enter(view.source),
  p: () => stepFunction(-1) && enter(view.source),
  '/': () => search.focus(),
};

function leaveSearch() {
  const first = links.find(each => !each.hidden);
  first?.click();
  first?.focus();
}

function onKey(event) {
  const action = event.target !== search ? KEYS[event.key] :
    {Enter: leaveSearch, ArrowDown: leaveSearch, Escape: () => search.blur()}[event.key];
  if (!action || !view || event.ctrlKey || event.metaKey || event.altKey)
    return;
  event.preventDefault();
  action(rowAt(event.target));
}

document.addEventListener('DOMContentLoaded', () => {
  links = all('nav a');
  search = document.querySelector('nav input');
  search.addEventListener('input', filter);
  for (const anchor of links) {
    anchor.addEventListener('click', event => {
      event.preventDefault();
      history.pushState(null, '', anchor.hash);
      show(anchor);
    });
  }
  const main = document.querySelector('main');
  main.addEventListener('focusin', ({target}) => rowAt(target) && select(rowAt(target)));
  main.addEventListener('mouseover', ({target}) => rowAt(target) && light(groupOf(rowAt(target))));
  document.addEventListener('keydown', onKey);
  addEventListener('hashchange', showWanted);
  addEventListener('resize', drawRibbons);
  showWanted();
});
