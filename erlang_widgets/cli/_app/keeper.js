// Keeps the name of the work in the page's address, and notices when the page has lost its kernel.

const CHECK_MS = 5000;

/** @param {import("@anywidget/types").RenderProps<{work: string}>} props */
function render({ model, el }) {
  const address = new URL(location.href);
  address.searchParams.delete("token"); // A cookie has taken its place.
  address.searchParams.set("work", model.get("work"));
  history.replaceState(null, "", address);

  const config = JSON.parse(document.getElementById("jupyter-config-data")?.textContent ?? "{}");
  el.setAttribute("role", "alert");
  el.style.cssText = "color: var(--jp-ui-font-color0); font-weight: 600; font-size: 15px";

  async function check() {
    if (document.hidden) return;
    const reply = await fetch(`${config.baseUrl}api/kernels/${config.kernelId}`).catch(() => null);
    // The kernel was closed while the page was out of touch, as when a laptop sleeps.
    if (reply?.status === 404) return location.reload();
    const words = reply?.ok
      ? ""
      : "The app has stopped, so this page no longer answers. Start it again with erlang-widgets app.";
    if (el.textContent !== words) el.textContent = words;
  }

  const timer = setInterval(check, CHECK_MS);
  return () => clearInterval(timer);
}

export default { render };
