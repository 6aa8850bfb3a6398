// Writes on the map: landmarks' names first, never on each other or on a fence.
window.FenceMapNames = (function () {
  "use strict";

  const { element } = window.FenceMapControls;
  const [MOST, WIDTH, SIZE, LINE] = [120, 104, 11, 13];
  const CLOSE_ZOOM = 17;
  const ruler = document.createElement("canvas").getContext("2d");

  function write(group, place, text, className, width, size = SIZE) {
    const html = element("span", "", undefined, text);
    html.style.fontSize = `${size}px`;
    const icon = L.divIcon({ html, className, iconSize: [width, 0] });
    L.marker(place, { icon, interactive: false, keyboard: false }).addTo(group);
  }

  function around(centre, across, down) {
    return L.bounds(centre.subtract([across, down]), centre.add([across, down]));
  }

  // `dots` are the places and pixel radii to keep clear of.
  function drawNames(map, group, buildings, dots) {
    const { names, places, areas, landmarks } = buildings;
    const view = L.bounds([0, 0], map.getSize());
    const pixel = (place) => map.latLngToContainerPoint(place);
    const fences = dots.map(({ place, radius }) => around(pixel(place), radius - 1, radius - 1));
    // From afar a few names are enough to find one's way, and more would bury the plan.
    const far = map.getZoom() < CLOSE_ZOOM;
    const gap = far ? 24 : 1;
    const taken = [];
    ruler.font = `${SIZE}px ${getComputedStyle(map.getContainer()).fontFamily}`;
    for (const index of landmarks) {
      if (taken.length >= MOST) break;
      const centre = pixel(places[index]);
      if (!view.contains(centre)) continue;
      const length = ruler.measureText(names[index]).width;
      const lines = length <= WIDTH ? 1 : Math.ceil(length / (0.85 * WIDTH));
      if (lines > 2 && far) continue;
      const [across, down] = [Math.min(WIDTH, length) / 2, (lines * LINE) / 2];
      const beside = [down + 7, -down - 7];
      const shifts = !areas[index] ? beside : far ? [...beside, 0] : [0, ...beside];
      const spot = shifts
        .map((shift) => centre.add([0, shift]))
        .find((point) => {
          const box = around(point, across, down);
          const meets = (other) => other.intersects(box);
          return view.contains(box) && !taken.some(meets) && !fences.some(meets);
        });
      if (!spot) continue;
      taken.push(around(spot, across + gap, down + gap));
      write(group, map.containerPointToLatLng(spot), names[index], "fence-name", WIDTH);
    }
  }

  return { write, drawNames };
})();
