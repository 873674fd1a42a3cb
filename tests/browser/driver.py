"""A dashboard server on loopback, and a user who works it in Chromium."""

import os
import re
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import httpx
from playwright.sync_api import expect, sync_playwright

from tests.needs import ROOT, program

TIMEOUT_MS = 90_000
QUIET = (
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
)
expect.set_options(timeout=TIMEOUT_MS)

_SETTLED = """() =>
  document.querySelector('[data-testid=stApp]')?.dataset.testScriptState === 'notRunning'
  && location.search.includes('tab=')
  && !document.querySelector('.st-key-jobs, [data-state=drawing], [data-testid=stSkeleton]')"""

_TRACES = """plot => ({
  layout: {x: plot._fullLayout.xaxis?.range, y: plot._fullLayout.yaxis?.range,
           paper: plot._fullLayout.paper_bgcolor, shapes: plot.layout.shapes ?? []},
  traces: plot._fullData.map(trace => ({
    name: trace.name,
    x: Array.from(trace.x ?? []),
    y: Array.from(trace.y ?? []),
    pairs: Array.from(trace.customdata ?? [], pair => Array.from(pair ?? [])),
  })),
})"""

# Where a point of a trace is on the screen. In 3D, through the camera's matrices.
_PIXEL = """(plot, [name, index]) => {
  const trace = plot._fullData.filter(trace => trace.name === name)[0];
  const box = plot.getBoundingClientRect();
  const {xaxis, yaxis, scene} = plot._fullLayout;
  if (!scene) return [box.x + xaxis._offset + xaxis.d2p(trace.x[index]),
                      box.y + yaxis._offset + yaxis.d2p(trace.y[index])];
  const {dataScale, glplot} = scene._scene;
  const {model, view, projection} = glplot.cameraParams;
  let point = [...['x', 'y', 'z'].map((axis, k) => trace[axis][index] * dataScale[k]), 1];
  for (const matrix of [model, view, projection]) {
    point = [0, 1, 2, 3].map(r => point.reduce((sum, v, c) => sum + matrix[4 * c + r] * v, 0));
  }
  const canvas = glplot.canvas.getBoundingClientRect();
  return [canvas.x + canvas.width * (1 + point[0] / point[3]) / 2,
          canvas.y + canvas.height * (1 - point[1] / point[3]) / 2];
}"""


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def server(*, code=None, env=None):
    """Start `streamlit run app.py` in an empty folder, or Python `code` with `{port}` in it."""
    port = free_port()
    options = ["--server.port", str(port), "--server.headless", "true"]
    arguments = ["-m", "streamlit", "run", str(ROOT / "app.py"), *options]
    if code:
        arguments = ["-c", code.format(port=port)]
    with tempfile.TemporaryDirectory() as folder:
        process = subprocess.Popen(
            [sys.executable, *arguments],
            cwd=folder,
            env=os.environ | (env or {}),
            stdout=subprocess.DEVNULL,
        )
        try:
            _wait_for(process, f"http://127.0.0.1:{port}")
            yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()
            process.wait()


def _wait_for(process, url):
    deadline = time.monotonic() + TIMEOUT_MS / 1000
    while process.poll() is None and time.monotonic() < deadline:
        try:
            httpx.get(f"{url}/_stcore/health", trust_env=False).raise_for_status()
            return
        except httpx.HTTPError:
            time.sleep(0.1)
    raise RuntimeError("The dashboard did not start")


@contextmanager
def chromium():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=list(QUIET))
        try:
            yield browser
        finally:
            browser.close()


@contextmanager
def visitor(browser, url, *, theme="light", width=1280, height=720):
    """A user with a browser profile, and so a workspace, of their own."""
    context = browser.new_context(viewport={"width": width, "height": height}, color_scheme=theme)
    context.set_default_timeout(TIMEOUT_MS)
    try:
        yield App(context.new_page(), url)
    finally:
        context.close()


@contextmanager
def dashboard(**options):
    """A server, a browser and a user on the first page, for scripts."""
    with server() as url, chromium() as browser, visitor(browser, url, **options) as app:
        yield app.open()


class App:
    """One tab. `outside` lists its requests to any other server, and `errors` its script errors."""

    def __init__(self, page, url):
        self.page, self.url = page, url
        self.outside, self.errors = [], []
        page.on("request", self._note_request)
        page.on("pageerror", lambda error: self.errors.append(str(error)))

    def _note_request(self, request):
        address = urlsplit(request.url)
        if address.scheme not in ("data", "blob") and address.netloc != urlsplit(self.url).netloc:
            self.outside.append(request.url)

    def new_tab(self):
        return App(self.page.context.new_page(), self.url).open()

    def open(self, path=""):
        self.page.goto(f"{self.url}/{path.lstrip('/')}")
        return self.idle()

    def reload(self):
        self.page.reload()
        return self.idle()

    def go(self, title):
        link = self.page.get_by_test_id("stTopNavLink").filter(has_text=title).filter(visible=True)
        link.click()
        expect(link).to_have_attribute("aria-current", "page")
        return self.idle()

    def idle(self):
        """Wait until no script, job or drawing is under way, and has not been for a moment."""
        calm = 0
        while calm < 3:
            self.page.wait_for_function(_SETTLED, polling=100)
            self.page.wait_for_timeout(80)
            calm = calm + 1 if self.page.evaluate(f"!!({_SETTLED})()") else 0
        faults = self.page.get_by_test_id("stException").all_inner_texts()
        assert not faults, faults
        return self

    def button(self, name):
        return self.page.get_by_role("button", name=name).filter(visible=True).first

    def press(self, name):
        self.button(name).click()
        return self.idle()

    def enter(self, label, value):
        field = self.page.get_by_label(label).and_(self.page.locator("input")).first
        field.fill(str(value))
        field.press("Enter")
        return self.idle()

    def choose(self, label, option):
        self.page.get_by_role("combobox", name=label).first.click()
        self.page.get_by_role("option", name=re.compile(re.escape(option))).first.click()
        return self.idle()

    def upload(self, what, file):
        """`what` is alignment, structure, second, run or scores; `file` a path or (name, bytes)."""
        name, content = (
            file if isinstance(file, tuple) else (Path(file).name, Path(file).read_bytes())
        )
        field = self.page.locator(f".st-key-upload-{what} input[type=file]").element_handle()
        field.set_input_files({"name": name, "mimeType": "text/plain", "buffer": content})
        # The uploader is replaced by an empty one once the server has the file.
        self.page.wait_for_function("field => !field.isConnected", arg=field)
        return self.idle()

    def load(self, alignment, structure=None):
        self.upload("alignment", alignment)
        return self.upload("structure", structure) if structure else self

    def fit(self):
        """Press Fit, and wait for the finished figures if that leads to Explore."""
        on_start_page = urlsplit(self.page.url).path == "/"
        self.page.get_by_role("button", name="Fit", exact=True).click()
        if on_start_page:
            self.plot("contact-map").wait_for()
        return self.idle()

    def text(self):
        return self.page.get_by_test_id("stAppViewContainer").inner_text()

    def plot(self, key):
        return self.page.locator(f'.dcax-chart[data-key="{key}"] .js-plotly-plot')

    def figure(self, key):
        """What a chart shows: `layout` (x, y, paper, shapes) and `traces` (name, x, y, pairs)."""
        return self.plot(key).evaluate(_TRACES)

    def traces(self, key, name):
        return [trace for trace in self.figure(key)["traces"] if trace["name"] == name]

    def point_at(self, key, name, index=0):
        """Move the mouse onto a point of the first trace of this name, and give its pixel."""
        self.plot(key).scroll_into_view_if_needed()
        x, y = self.plot(key).evaluate(_PIXEL, [name, index])
        self.page.mouse.move(x, y, steps=2)
        # Plotly looks for the point under the mouse at most every 50 ms.
        self.page.wait_for_timeout(120)
        self.plot(key).locator(".hovertext").first.wait_for()
        return x, y

    def click_mark(self, key, name, index=0):
        self.page.mouse.click(*self.point_at(key, name, index))
        return self.idle()

    def zoom(self, key):
        """Drag a box over the middle of a chart, and give the new range of x."""
        box = self.plot(key).locator(".nsewdrag").bounding_box()
        self.page.mouse.move(box["x"] + 0.3 * box["width"], box["y"] + 0.3 * box["height"])
        self.page.mouse.down()
        self.page.mouse.move(box["x"] + 0.7 * box["width"], box["y"] + 0.7 * box["height"], steps=4)
        self.page.mouse.up()
        return self.figure(key)["layout"]["x"]

    def download(self, button, folder):
        with self.page.expect_download() as arrival:
            button.click()
        path = folder / arrival.value.suggested_filename
        arrival.value.save_as(path)
        return path
