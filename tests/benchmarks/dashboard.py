"""How quickly the dashboard answers in Chromium: python -m tests.benchmarks.dashboard [PART ...]

The parts are cold, dhfr, long and class. All run by default.
"""

import statistics
import sys
import tempfile
import time
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from tests.browser import driver
from tests.made_up_family import write_family

# From the last click or key to the frame that follows the last figure's redrawing.
_STOPWATCH = """() => {
  for (const name of ['pointerup', 'keydown']) {
    addEventListener(name, event => { window.began = event.timeStamp; }, true);
  }
  new MutationObserver(changes => requestAnimationFrame(() => setTimeout(() => {
    window.ended = performance.now();
    if (changes.some(({target}) => target.getBoundingClientRect().top < innerHeight - 50)) {
      window.endedInSight = window.ended;
    }
  }))).observe(document.body, {subtree: true, attributeFilter: ['data-state', 'aria-selected']});
}"""
_REPEATS = 5


def report(what, seconds, target):
    print(f"{what:58} {seconds:6.2f} s   target {target:g} s: {seconds <= target}", flush=True)


def timed(app, action):
    action()
    app.page.wait_for_function("window.ended > began", polling=100)
    return app.idle().page.evaluate("(ended - began) / 1000")


def redraws(app, name, columns, target):
    app.page.evaluate(_STOPWATCH)
    actions = {
        "click in the contact map": lambda k: app.click_mark("contact-map", "true", 7 * k),
        "number of pairs": lambda k: app.enter("Top pairs", columns - k - 1),
        "score (CN and FN)": lambda k: app.choose("Score", ("FN", "CN")[k % 2]),
    }
    for what, action in actions.items():
        all_views, in_sight = [], []
        for k in range(_REPEATS):
            all_views.append(timed(app, partial(action, k)))
            in_sight.append(app.page.evaluate("(endedInSight - began) / 1000"))
        report(f"{name}: {what}, views in sight", statistics.median(in_sight), target)
        report(f"{name}: {what}, all views", statistics.median(all_views), target)


def run_example(app):
    app.button("Run the example").click()
    app.plot("contact-map").wait_for()


def cold():
    with (
        tempfile.TemporaryDirectory() as cache,
        driver.chromium() as browser,
        driver.server(env={"NUMBA_CACHE_DIR": cache}) as url,
        driver.visitor(browser, url) as app,
    ):
        started = time.perf_counter()
        app.page.goto(url)
        run_example(app)
        report("Empty numba cache: first visit to first figure", time.perf_counter() - started, 20)


def dhfr():
    with driver.dashboard() as app:
        run_example(app)
        redraws(app.idle(), "DHFR", 158, 0.5)


def long():
    with tempfile.TemporaryDirectory() as folder, driver.dashboard() as app:
        family = write_family(Path(folder), columns=400, rows=400)
        app.load(family.alignment, family.structure).fit()
        redraws(app, "400 columns", 400, 1.5)


def ten_users():
    code = (
        "from dca_core.dashboard.server import serve; serve({port}, share=True, host='127.0.0.1')"
    )
    with driver.server(code=code) as url, driver.chromium() as browser, ExitStack() as stack:
        users = [stack.enter_context(driver.visitor(browser, url)).open() for _ in range(10)]
        started = time.perf_counter()
        for user in users:
            user.button("Run the example").dispatch_event("click")
        for user in users:
            user.page.locator(".st-key-verdict", has_text="plmDCA").wait_for(timeout=600_000)
            assert "plmDCA · CN: 15" in user.idle().text()
        print(f"Ten browsers ran the example at once: {time.perf_counter() - started:.0f} s")


PARTS = {"cold": cold, "dhfr": dhfr, "long": long, "class": ten_users}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
