// Draws triangles into buffers of depths, colours and bodies. It needs no WebGL, which remote desktops often lack, and
// the buffer of bodies gives outlines and picking for nothing.

/** @typedef {import("#report/geometry.js").Body} Body */

const OPAQUE = 0xff000000;
const NO_BODY = -1;
/** Behind a ghost that has nothing behind it; the colour of the stage, as a pixel. */
const BACKDROP = 0xfff8f5f3;
/** How much a ghost covers what is behind it, of 256: its faces, and its outlines. */
const GHOST_FACE = 96;
const GHOST_OUTLINE = 170;

export class Raster {
  /** @type {Body[]} */
  bodies = [];

  /** @param {number} width @param {number} height */
  constructor(width, height) {
    this.width = width;
    this.height = height;
    this.depths = new Float32Array(width * height).fill(Infinity);
    this.numbers = new Int32Array(width * height).fill(NO_BODY);
    this.pixels = new Uint32Array(width * height);
  }

  /** The triangles that follow are of this body. @param {Body} body */
  begin(body) {
    this.bodies.push(body);
  }

  /** @param {number} x @param {number} y Each from 0 to 1. @returns {Body | undefined} */
  bodyAt(x, y) {
    return this.bodies[this.numbers[Math.floor(y * this.height) * this.width + Math.floor(x * this.width)]];
  }

  /**
   * Each corner is x, y and depth.
   * @param {Vector} a @param {Vector} b @param {Vector} c @param {number} pixel @param {number} bias Added to the depth.
   * @returns {void}
   */
  triangle(a, b, c, pixel, bias) {
    if (a[1] > b[1]) this.triangle(b, a, c, pixel, bias);
    else if (b[1] > c[1]) this.triangle(a, c, b, pixel, bias);
    else this.#fill(a, b, c, pixel, bias);
  }

  /** The corners are in order from the top. @param {Vector} a @param {Vector} b @param {Vector} c @param {number} pixel @param {number} bias */
  #fill(a, b, c, pixel, bias) {
    const area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
    if (Math.abs(area) < 1e-6) return;
    const depthByX = ((b[2] - a[2]) * (c[1] - a[1]) - (c[2] - a[2]) * (b[1] - a[1])) / area;
    const depthByY = ((c[2] - a[2]) * (b[0] - a[0]) - (b[2] - a[2]) * (c[0] - a[0])) / area;
    const longSlope = (c[0] - a[0]) / (c[1] - a[1]);
    const upperSlope = (b[0] - a[0]) / (b[1] - a[1]);
    const lowerSlope = (c[0] - b[0]) / (c[1] - b[1]);
    const { width, height, depths, numbers, pixels } = this;
    const number = this.bodies.length - 1;
    const bottom = Math.min(height, c[1]);
    for (let y = Math.max(0, Math.ceil(a[1])); y < bottom; y++) {
      const onLong = a[0] + longSlope * (y - a[1]);
      const onShort = b[0] + (y < b[1] ? upperSlope : lowerSlope) * (y - b[1]);
      const left = Math.min(width, Math.max(0, Math.ceil(Math.min(onLong, onShort)))) | 0;
      const end = (y * width + Math.max(0, Math.min(width, Math.ceil(Math.max(onLong, onShort))))) | 0;
      let depth = a[2] + bias + depthByX * (left - a[0]) + depthByY * (y - a[1]);
      for (let i = (y * width + left) | 0; i < end; i++, depth += depthByX) {
        if (depth < depths[i]) {
          depths[i] = depth;
          numbers[i] = number;
          pixels[i] = pixel;
        }
      }
    }
  }

  /** Whether nothing is much nearer than a point. @param {Vector} point Its x, y and depth. @param {number} slack In metres. */
  isSeen([x, y, depth], slack) {
    const column = Math.round(x);
    const row = Math.round(y);
    if (column < 0 || row < 0 || column >= this.width || row >= this.height) return false;
    return depth - slack < this.depths[row * this.width + column];
  }

  /** Darkens the pixels where two bodies meet. */
  outline() {
    const { width, numbers, pixels } = this;
    for (let i = 0; i < numbers.length - width; i++) {
      const own = numbers[i];
      if (own === numbers[i + 1] && own === numbers[i + width]) continue;
      pixels[i] = darkened(pixels[i] || pixels[i + 1] || pixels[i + width]);
    }
  }

  /** Lays another raster of the same size over this one, so that this one shows through. @param {Raster} ghost */
  veil(ghost) {
    const { width, depths, pixels } = this;
    const { numbers } = ghost;
    for (let i = 0; i < numbers.length - width; i++) {
      if (ghost.depths[i] >= depths[i]) continue;
      const isOutline = numbers[i] !== numbers[i + 1] || numbers[i] !== numbers[i + width];
      const over = isOutline ? darkened(ghost.pixels[i]) : ghost.pixels[i];
      pixels[i] = blended(pixels[i] || BACKDROP, over, isOutline ? GHOST_OUTLINE : GHOST_FACE);
    }
  }

  image() {
    return new ImageData(new Uint8ClampedArray(this.pixels.buffer), this.width, this.height);
  }
}

/** A colour such as 0xRRGGBB as a pixel. @param {number} colour @param {number} brightness @param {number} pallor */
export function pixelOf(colour, brightness, pallor) {
  const gain = brightness * (1 - pallor);
  const white = 255 * pallor;
  const red = (colour >> 16) * gain + white;
  const green = ((colour >> 8) & 255) * gain + white;
  const blue = (colour & 255) * gain + white;
  return OPAQUE | (blue << 16) | (green << 8) | red;
}

/** @param {number} pixel */
function darkened(pixel) {
  return ((pixel >>> 1) & 0x7f7f7f) | OPAQUE;
}

/** @param {number} under @param {number} over @param {number} cover Of 256. */
function blended(under, over, cover) {
  const redAndBlue = ((under & 0xff00ff) * (256 - cover) + (over & 0xff00ff) * cover) >>> 8;
  const green = ((under & 0xff00) * (256 - cover) + (over & 0xff00) * cover) >>> 8;
  return OPAQUE | (redAndBlue & 0xff00ff) | (green & 0xff00);
}
