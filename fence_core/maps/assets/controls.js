// The legend, the layer box and online tiles. Text reaches the page only through textContent.
window.FenceMapControls = (function () {
  "use strict";

  function element(tag, className, parent, text) {
    const made = L.DomUtil.create(tag, className, parent);
    if (text !== undefined) made.textContent = text;
    return made;
  }

  function panel(map, position, tag, className) {
    const box = element(tag, "fence-panel " + className);
    L.DomEvent.disableClickPropagation(box).disableScrollPropagation(box);
    const control = L.control({ position });
    control.onAdd = () => box;
    control.addTo(map);
    return box;
  }

  function fillLegend(box, keys) {
    box.replaceChildren();
    for (const key of new Map(keys.map((each) => [each.label, each])).values()) {
      const row = element("div", "", box);
      element("i", "fence-key-" + key.shape, row).style.color = key.colour;
      element("span", "", row, key.label);
    }
  }

  // Slides tiles drawn in another datum so that they line up with WGS 84 layers.
  const SlidTiles = L.TileLayer.extend({
    slide(zoom) {
      const [lat, lon, tileLat, tileLon] = this.offset;
      const map = this._map;
      return map.project([tileLat, tileLon], zoom).subtract(map.project([lat, lon], zoom)).round();
    },
    beforeAdd(map) {
      L.TileLayer.prototype.beforeAdd.call(this, map);
      this.offset = this.nearestOffset(map);
    },
    nearestOffset(map) {
      const away = (offset) => map.getCenter().distanceTo(offset.slice(0, 2));
      return this.options.offsets.reduce((best, next) => (away(next) < away(best) ? next : best));
    },
    _onMoveEnd() {
      const nearest = this._map && this.nearestOffset(this._map);
      if (nearest && nearest !== this.offset) {
        this.offset = nearest;
        for (const tile of Object.values(this._tiles)) {
          L.DomUtil.setPosition(tile.el, this._getTilePos(tile.coords));
        }
      }
      L.TileLayer.prototype._onMoveEnd.call(this);
    },
    _getTilePos(coords) {
      const origin = (this._levels[coords.z] || this._level).origin;
      return coords.scaleBy(this.getTileSize()).subtract(origin).subtract(this.slide(coords.z));
    },
    _getTiledPixelBounds(centre) {
      const bounds = L.TileLayer.prototype._getTiledPixelBounds.call(this, centre);
      const slide = this.slide(this._tileZoom);
      return L.bounds(bounds.min.add(slide), bounds.max.add(slide));
    },
  });

  // A page opened from a file sends no referrer, and some tile servers refuse such requests.
  function backgrounds(base) {
    const served = location.protocol.startsWith("http");
    return base.tiles.filter((choice) => served || !choice.needsReferrer);
  }

  function tileLayer(choice) {
    const options = { attribution: choice.credit, maxNativeZoom: choice.zoom, maxZoom: 22 };
    return choice.offsets
      ? new SlidTiles(choice.url, { ...options, offsets: choice.offsets })
      : L.tileLayer(choice.url, options);
  }

  function fillLayerBox(box, view) {
    const { words } = view.base;
    box.replaceChildren();
    element("summary", "", box, words.layers);
    for (const [name, label] of Object.entries(words.switches)) {
      if (!view.has(name)) continue;
      const row = element("label", "", box);
      const tick = element("input", "", row);
      tick.type = "checkbox";
      tick.checked = view.shows(name);
      tick.onchange = () => view.toggle(name, tick.checked);
      element("span", "", row, label);
    }
    const choices = element("select", "", box);
    choices.setAttribute("aria-label", words.background);
    element("option", "", choices, words.plain);
    for (const choice of backgrounds(view.base)) element("option", "", choices, choice.name);
    choices.selectedIndex = view.background;
    choices.onchange = () => view.setBackground(choices.selectedIndex);
  }

  function nameZoomButtons(map, words) {
    for (const [end, label] of [["in", words.zoomIn], ["out", words.zoomOut]]) {
      const button = map.getContainer().querySelector(".leaflet-control-zoom-" + end);
      for (const name of ["title", "aria-label"]) button?.setAttribute(name, label);
    }
  }

  return { element, panel, fillLegend, fillLayerBox, backgrounds, tileLayer, nameZoomButtons };
})();
