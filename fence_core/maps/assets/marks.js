// Shapes that Leaflet lacks. Only fences and sites are round, so nothing else is taken for one.
window.FenceMapMarks = (function () {
  "use strict";

  // Corners in units of the marker's radius.
  function glyph(corners) {
    const Glyph = L.CircleMarker.extend({
      _updatePath() {
        const renderer = this._renderer;
        if (!renderer._drawing || this._empty()) return;
        const pen = renderer._ctx;
        pen.beginPath();
        for (const [x, y] of corners) {
          pen.lineTo(this._point.x + x * this._radius, this._point.y + y * this._radius);
        }
        pen.closePath();
        renderer._fillStroke(pen, this);
      },
    });
    return (place, options) => new Glyph(place, options);
  }

  const block = glyph([[-0.85, -0.85], [0.85, -0.85], [0.85, 0.85], [-0.85, 0.85]]);
  const gate = glyph([
    [-1, -0.9], [1, -0.9], [1, -0.35], [0.8, -0.35], [0.8, 0.9], [0.3, 0.9],
    [0.3, -0.25], [-0.3, -0.25], [-0.3, 0.9], [-0.8, 0.9], [-0.8, -0.35], [-1, -0.35],
  ]);

  // Thousands of squares as one layer, each `metres` wide and never too small to see.
  const Squares = L.Polyline.extend({
    _project() {
      const map = this._map;
      const first = this._latlngs[0];
      const [west, east] = ["getNorthWest", "getNorthEast"].map(
        (corner) => map.project(first.toBounds(this.options.metres)[corner]()).x,
      );
      this._half = Math.max(1.2, (east - west) / 2);
      this._centres = this._latlngs.map((place) => map.project(place).subtract(map.getPixelOrigin()));
      const { min, max } = L.bounds(this._centres);
      const margin = [this._half + 1, this._half + 1];
      this._pxBounds = L.bounds(min.subtract(margin), max.add(margin));
    },
    _updateBounds() {},
    _update() {
      if (this._map) this._updatePath();
    },
    _updatePath() {
      const renderer = this._renderer;
      if (!renderer._drawing) return;
      const [pen, half] = [renderer._ctx, this._half];
      pen.beginPath();
      for (const { x, y } of this._centres) pen.rect(x - half, y - half, 2 * half, 2 * half);
      renderer._fillStroke(pen, this);
    },
    _containsPoint(point) {
      const near = (centre) => Math.max(Math.abs(centre.x - point.x), Math.abs(centre.y - point.y));
      return this._centres.some((centre) => near(centre) <= this._half);
    },
  });
  const squares = (places, options) =>
    new Squares(places, { stroke: false, fill: true, fillRule: "nonzero", ...options });

  // A numbered dot steps aside from those already drawn, so that every number can be read.
  function clearPlace(map, place, radius, taken) {
    let point = map.project(place);
    for (const other of [...taken, ...taken]) {
      const apart = point.distanceTo(other.point);
      const needed = 0.9 * (radius + other.radius);
      if (apart >= needed) continue;
      const away = apart ? point.subtract(other.point).divideBy(apart) : L.point(1, 0);
      point = other.point.add(away.multiplyBy(needed));
    }
    taken.push({ point, radius });
    return map.unproject(point);
  }

  return { block, gate, squares, clearPlace };
})();
