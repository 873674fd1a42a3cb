"""A shared dashboard whose plmDCA fits go on until a file appears, so that tests need no luck."""

import time
from dataclasses import replace
from pathlib import Path

from dca_core.analysis.pipeline import Pipeline
from dca_core.dashboard.server import serve
from dca_core.types.model import PottsModel
from dca_core.types.progress import Progress, ignore_progress


def serve_held(port, release):
    real_fit = Pipeline.fit

    def held_fit(self, settings, *, progress=ignore_progress, interim=None):
        run = real_fit(self, settings, progress=progress)
        step = 0
        while interim and settings.method == "plm" and not Path(release).exists():
            step += 1
            progress(Progress("fit", 0.5))
            model = PottsModel(run.model.fields, run.model.couplings * step / (step + 3))
            interim(replace(run, model=model, converged=False))
            time.sleep(0.5)
        return run

    Pipeline.fit = held_fit
    serve(port, share=True, host="127.0.0.1", open_browser=False)
