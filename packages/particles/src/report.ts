// One page that needs nothing else: the particles in motion, beside their energy.
import { labelAt } from './label.ts';
import type { Model, Species } from './model.ts';
import type { Frame } from './progress.ts';
import { boxOf } from './tables.ts';

/** The drawing is this wide or high, in units that are rounded to a tenth. */
const SIDE = 1000;
const WEDGES = 36;
const HEAD = [49, 104, 176];
const TAIL = [240, 170, 50];
const CHART = { width: 420, height: 220 };

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #222; max-width: 1150px; margin: 1.5em auto; padding: 0 1em }
main { display: flex; flex-wrap: wrap; gap: 2em } main > div { flex: 1 1 360px } main > div:first-child { flex-grow: 3 }
svg { width: 100%; max-height: 75vh; background: #f5f8fb } #chart { overflow: visible; background: none; font-size: 13px }
form { display: flex; gap: 1em; align-items: center } input { flex: 1 } button { width: 5em } output { min-width: 13em }`;

const SCRIPT = `
const [slider, button, caption, cursor] = ['slider', 'play', 'caption', 'cursor'].map((id) => document.getElementById(id));
const movers = [...document.querySelectorAll('#scene use')];
let playing = frames.length > 1 && !matchMedia('(prefers-reduced-motion)').matches;
function show(index) {
  const { places, text, mark } = frames[index];
  movers.forEach((mover, at) => {
    const [x, y, angle] = places.slice(3 * at, 3 * at + 3);
    mover.setAttribute('transform', 'translate(' + x + ' ' + y + ') rotate(' + angle + ')');
  });
  cursor.setAttribute('transform', 'translate(' + mark + ')');
  [slider.value, caption.value, button.textContent] = [index, text, playing ? 'Pause' : 'Play'];
}
slider.oninput = () => ((playing = false), show(slider.valueAsNumber));
button.onclick = () => ((playing = !playing), show(slider.valueAsNumber));
setInterval(() => playing && show((slider.valueAsNumber + 1) % frames.length), Math.min(250, 8000 / frames.length));
show(playing ? 0 : frames.length - 1);`;

const rounded = (value: number): number => Math.round(10 * value) / 10;
const brief = (value: number): number => Number(value.toPrecision(6));
const escaped = (text: string): string => text.replace(/[&<>]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** An ellipse of wedges, each in the colour of its label. */
function symbolOf(species: Species, index: number, scale: number): string {
  const [long, short] = [species.long, species.short].map((axis) => brief(axis * scale));
  const corner = (t: number): string => `${brief(long * Math.cos(t))} ${brief(short * Math.sin(t))}`;
  const wedges = Array.from({ length: WEDGES }, (_, wedge) => {
    const [from, middle, to] = [0, 0.5, 1.2].map((part) => (2 * Math.PI * (wedge + part)) / WEDGES);
    const [label] = labelAt(species, Math.cos(middle), Math.sin(middle));
    const colour = HEAD.map((head, channel) => Math.round(head + label * (TAIL[channel] - head)));
    return `<path d="M0 0L${corner(from)}L${corner(to)}" fill="rgb(${colour.join()})"/>`;
  });
  return `<g id="s${index}">${wedges.join('')}<ellipse rx="${long}" ry="${short}" fill="none" stroke="#234"/></g>`;
}

export function* reportText(model: Model, frames: readonly Frame[], summary: readonly string[]): Generator<string> {
  const [left, bottom, right, top] = boxOf(model, frames);
  const scale = SIDE / Math.max(right - left, top - bottom);
  const pixel = (x: number, y: number): number[] => [rounded((x - left) * scale), rounded((top - y) * scale)];
  const kinds = [...new Set(model.species)];
  const tracers = Array.from({ length: model.tracers.length / 2 }, (_, tracer) => 2 * tracer);
  const [first, last] = [frames[0], frames.at(-1)!];
  const clock = model.motion === 'relax' ? 'step' : 'time';
  const shown = frames.map((frame) => ({
    places: [
      ...model.species.flatMap((_, particle) => {
        const [x, y, angle] = frame.at.slice(3 * particle, 3 * particle + 3);
        return [...pixel(x, y), rounded((-180 * angle) / Math.PI)];
      }),
      ...tracers.flatMap((place) => [...pixel(frame.tracers[place], frame.tracers[place + 1]), 0]),
    ],
    text: `${clock} ${brief(frame[clock])}, energy ${brief(frame.energy)}`,
    mark: [
      rounded((CHART.width * frame[clock]) / (last[clock] || 1)),
      rounded((CHART.height * (first.energy - frame.energy)) / (first.energy - last.energy || 1)),
    ].join(' '),
  }));
  const { width, height } = CHART;
  yield `<!doctype html>
<html lang="en"><meta charset="utf-8"><meta name="viewport" content="width=device-width"><title>Particles</title>
<style>${STYLE}</style>
<h1>Particles</h1>
<main><div>
<svg id="scene" viewBox="0 0 ${pixel(right, bottom).join(' ')}" role="img" aria-label="The particles">
<defs>${kinds.map((kind, index) => symbolOf(kind, index, scale)).join('')}<circle id="tracer" r="4" fill="#b02a4c"/></defs>
${model.species.map((kind) => `<use href="#s${kinds.indexOf(kind)}"/>`).join('')}${'<use href="#tracer"/>'.repeat(tracers.length)}
</svg>
<form><button id="play" type="button"></button><input id="slider" type="range" max="${frames.length - 1}" aria-label="Frame"><output id="caption"></output></form>
<p>Hydrophobic tails are amber, and heads blue. The picture is ${brief(right - left)} wide.</p>
</div><div>
<h2>Energy</h2>
<svg id="chart" viewBox="-70 -10 ${width + 80} ${height + 35}" role="img" aria-label="The energy against ${clock}">
<path d="M0 0V${height}H${width}" fill="none" stroke="#888"/>
<polyline points="${shown.map(({ mark }) => mark).join(' ')}" fill="none" stroke="rgb(${HEAD.join()})" stroke-width="2"/>
<circle id="cursor" r="5" fill="rgb(${TAIL.join()})"/>
<g text-anchor="end"><text x="-8" y="5">${brief(first.energy)}</text><text x="-8" y="${height}">${brief(last.energy)}</text>
<text x="${width}" y="${height + 20}">${clock} ${brief(last[clock])}</text></g><text y="${height + 20}">0</text>
</svg>
${summary.map((line) => `<p>${escaped(line)}</p>`).join('\n')}
</div></main>
<script>{
const frames = ${JSON.stringify(shown)};${SCRIPT}
}</script>
</html>
`;
}
