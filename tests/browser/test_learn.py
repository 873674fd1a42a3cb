"""The page Learn."""

import pytest

from dca_core.dashboard.views.lesson_steps import STEPS

pytestmark = pytest.mark.browser


def move(app, step, value):
    """Set a step's control to a value next to the one that it has."""
    if isinstance(value, str):
        app.page.get_by_text(value, exact=True).first.click()
    else:
        slider = app.page.get_by_role("slider")
        now = int(slider.evaluate("s => s.value ?? s.getAttribute('aria-valuenow')"))
        slider.press("ArrowRight" if step.values.index(value) > now else "ArrowLeft")
    app.page.wait_for_timeout(300)
    return app.idle()


def test_the_whole_lesson_fits_a_projector_and_follows_its_controls(app):
    app.go("Learn")
    main = app.page.get_by_test_id("stMain")
    for step in STEPS:
        assert step.heading in app.text()
        assert app.page.locator(".katex-display").count() == 1
        assert app.page.locator(".katex-error").count() == 0
        assert main.evaluate("e => e.scrollHeight <= e.clientHeight"), step.name
        equation, words = (
            app.page.locator(css) for css in (".katex-display", ".st-key-lesson-words")
        )
        assert equation.evaluate("e => e.scrollWidth") < words.bounding_box()["width"]
        before = app.figure("lesson")["traces"]
        start = step.values.index(step.start)
        move(app, step, step.values[start - 1 if start + 1 == len(step.values) else start + 1])
        assert app.figure("lesson")["traces"] != before, step.name
        if step is not STEPS[-1]:
            app.press("Next")
    assert [curve["name"] for curve in app.reload().figure("lesson")["traces"]] == [
        "MI",
        "mfDCA, DI",
    ]
