// A surface that can be turned: the page draws it by WebGL, under a frame of vectors.
import type { Scene } from '../grid.ts';
import { AMBIENT, EYE, modelOf, type PlottedSurface, SIDE } from '../space/model.ts';
import { Svg } from '../svg.ts';
import { base64 } from './base64.ts';
import { placeOver } from './page.ts';

const VERTEX_SHADER = `attribute vec3 position, normal; attribute float shade; uniform mat3 view; uniform float zoom;
varying float tone, light, depth;
void main() {
  vec3 seen = position * view;
  tone = shade; depth = seen.z; light = ${AMBIENT} + (1.0 - ${AMBIENT}) * abs((normal * view).z);
  gl_Position = vec4(zoom * seen.xy, -0.9 * seen.z, 1.0);
}`;

const FRAGMENT_SHADER = `precision mediump float; uniform sampler2D palette; uniform float cut; varying float tone, light, depth;
void main() {
  if (depth > cut) discard;
  gl_FragColor = vec4(light * texture2D(palette, vec2(tone, 0.5)).rgb, 1.0);
}`;

/** Text and not a function, so that no compiler's helpers find their way into the page. */
const VIEWER = `
const canvas = document.getElementById('surface'), cut = document.getElementById('cut'), { dataset } = canvas;
const gl = canvas.getContext('webgl', { preserveDrawingBuffer: true });
if (gl && gl.getExtension('OES_element_index_uint')) {
  document.getElementById('still').hidden = true;
  document.getElementById('viewer').hidden = false;
  const decode = (text) => Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const program = gl.createProgram();
  for (const [kind, text] of [[gl.VERTEX_SHADER, \`${VERTEX_SHADER}\`], [gl.FRAGMENT_SHADER, \`${FRAGMENT_SHADER}\`]]) {
    const shader = gl.createShader(kind);
    gl.shaderSource(shader, text);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  gl.useProgram(program);
  const upload = (target, bytes) => { gl.bindBuffer(target, gl.createBuffer()); gl.bufferData(target, bytes, gl.STATIC_DRAW); };
  for (const [name, size, type] of [['position', 3, gl.SHORT], ['normal', 3, gl.BYTE], ['shade', 1, gl.UNSIGNED_BYTE]]) {
    const place = gl.getAttribLocation(program, name);
    upload(gl.ARRAY_BUFFER, decode(dataset[name]));
    gl.enableVertexAttribArray(place);
    gl.vertexAttribPointer(place, size, type, true, 0, 0);
  }
  const triangles = decode(dataset.triangles), palette = decode(dataset.palette);
  upload(gl.ELEMENT_ARRAY_BUFFER, triangles);
  gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
  gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGB, palette.length / 3, 1, 0, gl.RGB, gl.UNSIGNED_BYTE, palette);
  gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR);
  for (const wrap of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T]) gl.texParameteri(gl.TEXTURE_2D, wrap, gl.CLAMP_TO_EDGE);
  gl.enable(gl.DEPTH_TEST);
  gl.enable(gl.CULL_FACE);
  let azimuth = ${EYE.azimuth}, elevation = ${EYE.elevation}, zoom = 1;
  const uniform = (name) => gl.getUniformLocation(program, name);
  const paint = () => {
    const c = Math.cos(azimuth), s = Math.sin(azimuth), flat = Math.cos(elevation), up = Math.sin(elevation);
    const view = [-s, c, 0, -up * c, -up * s, flat, flat * c, flat * s, up];
    gl.uniformMatrix3fv(uniform('view'), false, view);
    gl.uniform1f(uniform('zoom'), zoom);
    gl.uniform1f(uniform('cut'), 1.01 - cut.value / 50);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.drawElements(gl.TRIANGLES, triangles.length / 4, gl.UNSIGNED_INT, 0);
    document.getElementById('triad').innerHTML = [...'xyz'].map((name, k) =>
      \`<path d="M0,0 \${36 * view[k]},\${-36 * view[3 + k]}" stroke="currentColor"/><text x="\${47 * view[k]}" y="\${5 - 47 * view[3 + k]}">\${name}</text>\`).join('');
  };
  const turn = (right, down) => {
    azimuth -= right / 150;
    elevation = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, elevation + down / 150));
    paint();
  };
  canvas.onpointerdown = (event) => canvas.setPointerCapture(event.pointerId);
  canvas.onpointermove = (event) => event.buttons && turn(event.movementX, event.movementY);
  canvas.onkeydown = (event) => {
    const step = { ArrowLeft: [-15, 0], ArrowRight: [15, 0], ArrowUp: [0, -15], ArrowDown: [0, 15] }[event.key];
    if (step) { event.preventDefault(); turn(...step); }
  };
  document.getElementById('zoom').oninput = (event) => { zoom = 2 ** (event.target.value / 25); paint(); };
  cut.oninput = paint;
  paint();
}
`;

/** `still` is the markup that is shown where there is no WebGL. */
export function viewerHtml(surface: PlottedSurface, scene: Scene, still: string): string {
  const model = modelOf(surface, scene);
  const { width, height, box } = model;
  const svg = new Svg(width, height, { opaque: false });
  model.frame(svg);
  const data = Object.entries({
    position: new Int16Array(model.position.map((at) => Math.round(32767 * at))),
    normal: new Int8Array(model.normal.map((at) => Math.round(127 * at))),
    shade: new Uint8Array(model.shade.map((share) => Math.round(255 * share))),
    triangles: model.triangles,
    palette: new Uint8Array(model.colours.palette.flat()),
  }).map(([name, { buffer }]) => `data-${name}="${base64(new Uint8Array(buffer))}"`);
  const triad = `<g id="triad" transform="translate(${box.left + 44} ${box.bottom - 44})" text-anchor="middle"/>`;
  return `<div id="still">${still}</div>
<div id="viewer" hidden><div class="wave" style="max-width:${width}px">
<canvas id="surface" role="img" aria-label="The field on the surface" tabindex="0" width="${2 * SIDE}" height="${2 * SIDE}"
 style="${placeOver(box, width, height)};cursor:grab;touch-action:none" ${data.join(' ')}></canvas>
${svg.toString().replace('</svg>', `${triad}</svg>`)}</div>
<div class="player"><span class="note">Drag to turn it.</span>
<label for="zoom">Zoom</label><input id="zoom" type="range" value="0"><label for="cut">Cut away</label><input id="cut" type="range" value="0"></div></div>
<script>{${VIEWER}}</script>`;
}
