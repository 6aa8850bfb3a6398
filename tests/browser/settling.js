// Runs in every frame before its own scripts. unsettled() says what a page has still to do.
(function () {
  "use strict";

  // Streamlit and Leaflet put work off for up to this long. Longer timers hide toasts and the like.
  const LONGEST_DELAY = 300;
  const { setTimeout, clearTimeout } = window;
  const { send } = XMLHttpRequest.prototype;
  const pending = (window.pendingWork = new Set());

  window.setTimeout = (work, delay, ...rest) => {
    if (typeof work !== "function" || delay > LONGEST_DELAY) return setTimeout(work, delay, ...rest);
    const timer = setTimeout(() => pending.delete(timer) && work(...rest), delay);
    pending.add(timer);
    return timer;
  };
  window.clearTimeout = (timer) => {
    pending.delete(timer);
    clearTimeout(timer);
  };
  XMLHttpRequest.prototype.send = function (body) {
    pending.add(this);
    this.addEventListener("loadend", () => pending.delete(this));
    send.call(this, body);
  };

  window.unsettled = () => {
    const has = (selector) => document.querySelector(selector);
    const maps = [...document.querySelectorAll("iframe[title='streamlit_folium.st_folium']")];
    const frames = maps.map((map) => map.contentWindow);
    const sections = [...document.querySelectorAll("details")];
    const reasons = {
      "not connected": !has("[data-test-connection-state=CONNECTED]"),
      "its script is running": !has("[data-test-script-state=notRunning]"),
      "it redraws by itself": has("#page-is-moving"),
      "a part is loading": has("[data-testid=stSkeleton], [data-testid=stAppSkeleton]"),
      // A click that scrolls to something in it is lost as that slides on.
      "a section is unfolding": sections.some((section) => section.getAnimations().length),
      "a map is not drawn": frames.some((f) => !f?.fenceMap?.base || f.document.body.ariaBusy),
      "a timer or an upload is pending": [window, ...frames].some((f) => f?.pendingWork?.size),
    };
    return Object.keys(reasons).filter((reason) => reasons[reason]).join(", ");
  };

  // The same, once the browser has painted and has no task left to run. It waits here for a
  // while, because each question from outside costs three processes some work.
  window.unsettledAfterWaiting = async (poll) => {
    for (let polls = 0; polls < 25 && window.unsettled(); polls++) {
      await new Promise((resolve) => setTimeout(resolve, poll));
    }
    await new Promise((resolve) => requestAnimationFrame(() => requestIdleCallback(resolve)));
    return window.unsettled();
  };
})();
