// The 3D view: an orthographic camera that orbits a target. Lengths are metres.

const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const minus = (a, b) => [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
const cross = (a, b) => [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
const mix = (a, b, share) => a.map((x, i) => x + (b[i] - x) * share);

function unpack(millimetres) {
  return Array.from({ length: millimetres.length / 3 }, (_, i) => millimetres.slice(3 * i, 3 * i + 3).map((x) => x / 1e3));
}

function boxOf(surfaces) {
  const [low, high] = [[Infinity, Infinity, Infinity], [-Infinity, -Infinity, -Infinity]];
  for (const surface of surfaces) {
    for (const point of surface.points) {
      point.forEach((x, i) => ([low[i], high[i]] = [Math.min(low[i], x), Math.max(high[i], x)]));
    }
  }
  return low[0] > high[0] ? { low: [0, 0, 0], high: [1, 1, 1] } : { low, high };
}

// What is left of a triangle on the kept side of the section.
function clip(points, beyond) {
  return points.flatMap((a, i) => {
    const b = points[(i + 1) % 3];
    const [da, db] = [beyond(a), beyond(b)];
    return [...(da <= 0 ? [a] : []), ...(da * db < 0 ? [mix(a, b, da / (da - db))] : [])];
  });
}

class View {
  // `lines` are drawn over everything: each has a colour and points in pairs.
  constructor(canvas, surfaces, lines, north, onPick) {
    Object.assign(this, { canvas, surfaces, lines, north, onPick, yaw: -0.6, pitch: 0.55, target: [0, 0, 0], span: 1 });
    Object.assign(this, { shows: () => true, colourOf: () => 0, isMarked: () => false, section: null, pin: null });
    for (const surface of surfaces) {
      const [a, b, c] = (surface.points = unpack(surface.corners));
      const normal = c ? cross(minus(b, a), minus(c, a)) : [0, 0, 0];
      surface.normal = normal.map((x) => x / (Math.hypot(...normal) || 1));
    }
    this.listen();
    new ResizeObserver(() => this.redraw()).observe(canvas);
  }

  // Right, up, and towards the eye.
  axes() {
    const right = [Math.cos(this.yaw), Math.sin(this.yaw), 0];
    const eye = [right[1] * Math.cos(this.pitch), -right[0] * Math.cos(this.pitch), Math.sin(this.pitch)];
    return [right, cross(eye, right), eye];
  }

  // The target and the height of a view that just holds some surfaces.
  framing(surfaces) {
    const { low, high } = boxOf(surfaces);
    const [wide, tall] = this.axes().map((axis) => dot(axis.map(Math.abs), minus(high, low)));
    const aspect = this.canvas.clientWidth / this.canvas.clientHeight || 1;
    return { target: mix(low, high, 0.5), span: 1.12 * Math.max(tall, wide / aspect, 0.5) };
  }

  flyTo({ target, span }) {
    const [from, start] = [{ target: this.target, span: this.span }, performance.now()];
    const step = () => {
      const share = Math.sin((Math.PI / 2) * Math.min(1, (performance.now() - start) / 400));
      this.target = mix(from.target, target, share);
      this.span = from.span * (span / from.span) ** share;
      this.redraw(share < 1);
      if (share < 1) this.flight = requestAnimationFrame(step);
    };
    cancelAnimationFrame(this.flight);
    step();
  }

  // While it moves the view is drawn coarsely, and finely once it rests.
  redraw(isMoving = false) {
    cancelAnimationFrame(this.frame);
    clearTimeout(this.rest);
    if (!isMoving) return this.draw(2);
    this.frame = requestAnimationFrame(() => this.draw(0.8));
    this.rest = setTimeout(() => this.draw(2), 200);
  }

  draw(detail) {
    const { canvas, section } = this;
    const [width, height] = [canvas.clientWidth, canvas.clientHeight].map((size) => Math.max(1, Math.round(size * detail)));
    const [[right, up, eye], scale, raster] = [this.axes(), height / this.span, new Raster(width, height)];
    const project = (point) => {
      const offset = minus(point, this.target);
      return [width / 2 + dot(offset, right) * scale, height / 2 - dot(offset, up) * scale, -dot(offset, eye)];
    };
    const light = [0, 1, 2].map((i) => 0.66 * eye[i] + 0.66 * up[i] - 0.36 * right[i]);
    const beyond = (point) => section.sign * (point[section.axis] - section.at);
    const colours = new Uint32Array(this.surfaces.length);
    let shown = 0;
    this.surfaces.forEach((surface, number) => {
      if (!this.shows(surface)) return;
      shown++;
      const facing = dot(surface.normal, eye) < 0 ? -1 : 1;
      const brightness = 0.72 + 0.28 * facing * dot(surface.normal, light);
      const [colour, pale] = this.isMarked(surface) ? [0xd7263d, 0] : [this.colourOf(surface), 0.16];
      const [r, g, b] = [16, 8, 0].map((shift) => ((colour >> shift) & 255) * brightness * (1 - pale) + 255 * pale);
      colours[number] = 0xff000000 | (b << 16) | (g << 8) | r;
      for (let i = 0; i < surface.points.length; i += 3) {
        const whole = surface.points.slice(i, i + 3);
        const corners = (section ? clip(whole, beyond) : whole).map(project);
        // Of two boundaries back to back, the one of the room that we look into.
        for (let j = 2; j < corners.length; j++) raster.triangle(corners[0], corners[j - 1], corners[j], number, facing * 0.002);
      }
    });
    Object.assign(canvas, { width, height }).dataset.shown = shown;
    const context = canvas.getContext("2d");
    context.putImageData(raster.image(colours), 0, 0);
    this.raster = raster;
    this.annotate(context, project, detail);
  }

  annotate(context, project, detail) {
    const stroke = (colour, points) => {
      context.beginPath();
      points.forEach(([x, y], i) => (i % 2 ? context.lineTo(x, y) : context.moveTo(x, y)));
      Object.assign(context, { strokeStyle: colour, lineWidth: 2.5 * detail, lineCap: "round" }).stroke();
    };
    this.lines.forEach(({ colour, points }) => stroke(colour, points.map(project)));
    const [[right, up], angle] = [this.axes(), (this.north * Math.PI) / 180];
    const north = [-Math.sin(angle), Math.cos(angle), 0];
    const along = (length) => [
      this.canvas.width + (length * dot(north, right) - 50) * detail,
      this.canvas.height - (length * dot(north, up) + 45) * detail,
    ];
    stroke("#566372", [along(-18), along(18)]);
    Object.assign(context, { font: `bold ${12 * detail}px sans-serif`, textAlign: "center", textBaseline: "middle" });
    context.fillText("N", ...along(34));
    for (const [colour, lineWidth] of this.pin ? [["#fff", 6 * detail], ["#c00", 3 * detail]] : []) {
      context.beginPath();
      context.arc(...project(this.pin).slice(0, 2), 16 * detail, 0, 2 * Math.PI);
      Object.assign(context, { strokeStyle: colour, lineWidth }).stroke();
    }
  }

  move(dx, dy, isPan) {
    const [[right, up], metres] = [this.axes(), this.span / this.canvas.clientHeight];
    if (isPan) {
      this.target = this.target.map((x, i) => x + (dy * up[i] - dx * right[i]) * metres);
    } else {
      this.yaw -= dx / 150;
      this.pitch = Math.max(-Math.PI / 2, Math.min(Math.PI / 2, this.pitch + dy / 150));
    }
    this.redraw(true);
  }

  zoom(factor) {
    this.span = Math.max(0.05, Math.min(1e5, this.span * factor));
    this.redraw(true);
  }

  listen() {
    const { canvas } = this;
    let [last, travelled] = [null, 0];
    canvas.addEventListener("pointerdown", (event) => ([last, travelled] = [event, 0]));
    addEventListener("pointerup", () => (last = null));
    addEventListener("pointermove", (event) => {
      if (!last) return;
      const [dx, dy] = [event.clientX - last.clientX, event.clientY - last.clientY];
      [last, travelled] = [event, travelled + Math.hypot(dx, dy)];
      this.move(dx, dy, event.shiftKey || event.buttons > 1);
    });
    canvas.addEventListener("click", (event) => {
      const { width, height, numbers } = this.raster;
      const [x, y] = [(event.offsetX / canvas.clientWidth) * width, (event.offsetY / canvas.clientHeight) * height];
      if (travelled < 4) this.onPick(this.surfaces[numbers[Math.floor(y) * width + Math.floor(x)]]);
    });
    canvas.addEventListener("contextmenu", (event) => event.preventDefault());
    const onWheel = (event) => {
      event.preventDefault();
      this.zoom(Math.exp(event.deltaY * (event.deltaMode ? 0.03 : 0.0015)));
    };
    canvas.addEventListener("wheel", onWheel, { passive: false });
    canvas.addEventListener("keydown", ({ key, shiftKey }) => {
      const step = { ArrowLeft: [-20, 0], ArrowRight: [20, 0], ArrowUp: [0, -20], ArrowDown: [0, 20] }[key];
      if (step) this.move(...step, shiftKey);
      if (key === "+" || key === "-") this.zoom(key === "+" ? 0.8 : 1.25);
    });
  }
}

