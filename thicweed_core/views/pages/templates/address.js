// A page's whole state lives in its address, after the #, so that Back, reload and links keep it.
const address = {
  read: (hash = location.hash) => new URLSearchParams(hash.slice(1)),
  of: (state) => `#${new URLSearchParams(state)}`.replace(/=(?=&|$)/g, ""),
  // Change the address in place, so that Back leaves the view and not the last letter typed.
  note(changes) {
    const state = address.read();
    for (const [key, value] of Object.entries(changes)) value ? state.set(key, value) : state.delete(key);
    history.replaceState(history.state, "", address.of(state));
  },
  // Call `show` now and at every new address. It is told whether the reader has been there before.
  follow(show) {
    const arrive = () => {
      show(address.read(), Boolean(history.state?.seen));
      history.replaceState({ seen: true }, "");
    };
    addEventListener("hashchange", arrive);
    arrive();
  },
};

const byId = (id) => document.getElementById(id);

function say(id, text) {
  byId(id).textContent = text;
  byId(id).hidden = !text;
}

// `keyed` pairs each row with its key. Rows with no key come last either way.
function sorted(keyed, numeric, sign) {
  const compare = numeric ? (a, b) => a - b : new Intl.Collator("en", { numeric: true }).compare;
  const blank = (key) => key === null || key === "";
  keyed.sort(([a], [b]) => (blank(a) || blank(b) ? blank(a) - blank(b) : sign * compare(a, b)));
  return keyed.map(([, row]) => row);
}
