"""Figures as SVG or PNG files, drawn by Kaleido in a Chromium that is kept off the network."""

import asyncio
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import plotly

from dca_core.errors import InputError
from dca_core.reports.page import Panel

_OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--disable-quic",
    "--no-first-run",
    "--host-resolver-rules=MAP * ~NOTFOUND",
]
_OTHER_WAY = "Or use --export report, which has SVG and PNG buttons under each figure."


def check_renderer() -> None:
    """Refuse now, before a fit, what `panel_images` could not do after it."""
    _browser_class()


def panel_images(panels: Sequence[Panel], suffix: str) -> dict[str, bytes]:
    """Each panel's file name and contents. `suffix` is `svg` or `png`."""
    browser = _browser_class()
    try:
        return asyncio.run(_render(panels, suffix, browser))
    except (RuntimeError, OSError) as error:
        raise InputError(
            f"The browser could not draw the figures ({error}). Check that it starts. {_OTHER_WAY}"
        ) from None


def _browser_class() -> Any:
    try:
        import kaleido  # noqa: F401
        from choreographer.browsers import Chromium
    except ImportError:
        raise InputError(
            f'Image files need an extra: pip install "dca-explorer[images]". {_OTHER_WAY}'
        ) from None
    if not Chromium.find_browser(skip_local=False):
        raise InputError(f"Image files need Chromium or Chrome on PATH. Install one. {_OTHER_WAY}")

    class OfflineChromium(Chromium):
        def get_cli(self) -> list[str]:
            return [*super().get_cli(), *_OFFLINE]

    return OfflineChromium


async def _render(panels: Sequence[Panel], suffix: str, browser: Any) -> dict[str, bytes]:
    from kaleido import Kaleido

    # Left to itself, Kaleido fetches MathJax, and Plotly too if it does not find the local one.
    script = Path(plotly.__file__).parent / "package_data" / "plotly.min.js"
    images = {}
    async with Kaleido(plotlyjs=script, mathjax=False, browser_cls=browser) as renderer:
        for panel in panels:
            size = {"width": 1100 if panel.wide else 620, "height": panel.height}
            options: Any = size | {"format": suffix, "scale": 3 if suffix == "png" else 1}
            images[f"{panel.name}.{suffix}"] = await renderer.calc_fig(panel.figure, options)
    return images
