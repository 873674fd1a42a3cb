"""How quickly False positives and Learn answer: python -m tests.benchmarks.questions [PART ...]

The parts are dhfr, long and lesson. All run by default, in Chromium.
"""

import statistics
import sys
import tempfile
from functools import partial
from pathlib import Path

from dca_core.dashboard.views.lesson_steps import STEPS
from tests.benchmarks.dashboard import _STOPWATCH, report, run_example, timed
from tests.browser import driver
from tests.browser.test_false_positives import click_row
from tests.browser.test_learn import move
from tests.made_up_family import write_family


def inspect(app, name, columns, target):
    app.go("False positives")
    app.page.get_by_text("All pairs").click()
    app.idle().page.evaluate(_STOPWATCH)
    report(f"{name}: first click", timed(app, lambda: click_row(app, 0)), target)
    actions = {
        "click": lambda k: click_row(app, k + 1),
        "number of pairs": lambda k: app.enter("Top pairs", columns - k - 1),
    }
    for what, action in actions.items():
        times = [timed(app, partial(action, k)) for k in range(5)]
        report(f"{name}: {what}, median of 5", statistics.median(times), target)


def dhfr():
    with driver.dashboard() as app:
        run_example(app)
        inspect(app.idle(), "DHFR", 158, 0.5)


def long():
    with tempfile.TemporaryDirectory() as folder, driver.dashboard() as app:
        family = write_family(Path(folder), columns=400, rows=400)
        inspect(app.load(family.alignment, family.structure).fit(), "400 columns", 400, 1.5)


def lesson():
    """Every value of every control, each asked for the first time."""
    with driver.dashboard() as app:
        app.go("Learn").page.evaluate(_STOPWATCH)
        for number, step in enumerate(STEPS):
            times = [timed(app, lambda: app.press("Next"))] if number else []
            start = step.values.index(step.start)
            path = [*range(start - 1, -1, -1), *range(1, len(step.values))]
            times += [timed(app, partial(move, app, step, step.values[k])) for k in path]
            report(f"{step.name}: slowest of {len(times)} answers", max(times), 2)


PARTS = {"dhfr": dhfr, "long": long, "lesson": lesson}

if __name__ == "__main__":
    for part in sys.argv[1:] or PARTS:
        PARTS[part]()
