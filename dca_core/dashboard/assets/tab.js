// Writes the tab's number into the address. Streamlit's own way adds an entry to the history
// each time, which traps the Back button.
export default function ({ data }) {
  const address = new URL(location.href);
  if (address.searchParams.get("tab") === String(data.tab)) return;
  address.searchParams.set("tab", data.tab);
  history.replaceState(history.state, "", address);
}
