// The two things that only the visitor's browser can do: keep its history tidy, and store scenarios.

const STORAGE_KEY = "hospital-queue kept scenarios";
const CURRENT_KEY = "hospital-queue current scenario";

// Streamlit adds a history entry whenever the query changes. Only a change of page deserves one.
function keepOneEntryForEachPage() {
  const push = history.pushState.bind(history);
  history.pushState = (state, unused, url) => {
    const samePage = url && new URL(url, location.href).pathname === location.pathname;
    if (samePage) window.hospitalQueue.query = new URL(url, location.href).search;
    (samePage ? history.replaceState.bind(history) : push)(state, unused, url);
  };
}

// An entry that Back returns to has the query that it was left with, and the clinic may have changed since.
function showCurrentQuery() {
  history.replaceState(history.state, "", `${location.pathname}${window.hospitalQueue.query}`);
}

function readStored() {
  try {
    return localStorage.getItem(STORAGE_KEY);
  } catch {
    return null; // storage is switched off
  }
}

// A tab's own store survives a reload whatever other tabs do, and the shared one survives closing the tab.
function eachStore(use) {
  return ["sessionStorage", "localStorage"].flatMap((name) => {
    try {
      return use(window[name]) ?? [];
    } catch {
      return []; // it is switched off, or full
    }
  });
}

export default function ({ data, setTriggerValue }) {
  if (!window.hospitalQueue) {
    window.hospitalQueue = { query: location.search };
    keepOneEntryForEachPage();
    addEventListener("popstate", showCurrentQuery);
    addEventListener("storage", (event) => {
      if (event.key === STORAGE_KEY && event.newValue) window.hospitalQueue.send("stored", event.newValue); // another tab
    });
  }
  const page = Object.assign(window.hospitalQueue, { send: setTriggerValue });

  if (page.session !== data.session) {
    Object.assign(page, { session: data.session, revision: 0 });
    if (readStored()) page.send("stored", readStored());
    if (data.wanted) page.send("current", eachStore((store) => store.getItem(CURRENT_KEY)));
  }
  if (data.current) eachStore((store) => store.setItem(CURRENT_KEY, data.current));
  if (data.revision > page.revision) {
    page.revision = data.revision;
    try {
      localStorage.setItem(STORAGE_KEY, data.kept);
    } catch {
      page.send("unstored", true);
    }
  }
}
