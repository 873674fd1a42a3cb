"""Where a fit's time goes, how a refit compares, and how time and memory grow."""

import copy
import multiprocessing
import os
import statistics
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from unittest import mock

import numba
import numpy as np

import dca_core as dca
from dca_core.accelerate import vectors as v
from dca_core.accelerate.jit import aligned_zeros
from dca_core.accelerate.workers import Workers
from dca_core.analysis.pipeline import warm_up
from dca_core.inference.plm import gradient
from dca_core.inference.plm.layout import SLICE, slice_count
from dca_core.inference.plm.problem import Problem
from dca_core.inference.plm.sequences import Sequences
from dca_core.inference.plm.symmetric import SymmetricObjective
from tests.benchmarks.families import enlarged, family, score_error, table
from tests.benchmarks.peers import THREADS, our_time, stage_time


@contextmanager
def timed(owner, name):
    """The duration of each call of `owner.name`, on any thread."""
    function, durations = getattr(owner, name), []

    def wrapper(*args, **named):
        started = time.perf_counter()
        result = function(*args, **named)
        durations.append(time.perf_counter() - started)
        return result

    with mock.patch.object(owner, name, wrapper):
        yield durations


@numba.njit(nogil=True)
def _stream(values, repeats):
    total = v.zeros(64)
    for _ in range(repeats):
        for at in range(0, len(values), 64):
            total += v.load(values, at, 64)
    return v.total(total)


def cache_bandwidth():
    """Bytes a second at which one thread of two adds up 384 KiB in order: the L2 cache's best."""

    def rate(_):
        values = aligned_zeros(96 * 1024)
        values[:] = 1
        started = time.perf_counter()
        _stream(values, 20_000)
        return 20_000 * values.nbytes / (time.perf_counter() - started)

    with Workers(THREADS) as workers:
        return max(statistics.mean(workers.map(rate, THREADS)) for _ in range(4))


def kernel(options):
    bandwidth = cache_bandwidth()
    print(f"\nL2 bandwidth: {bandwidth / 1e9:.0f} GB/s a thread")
    row = table(
        *("Family", "Rows gathered a sequence", "Evaluations", "One gradient"),
        *(
            "Share of the fit",
            "Of which curvature",
            "Inner loops alone",
            "Gather rate",
            "Of L2 bandwidth",
        ),
    )
    for name in options.families:
        alignment = family(name)
        dca.run(alignment, lambda_j=1)  # A first fit also grows the heap.
        with (
            timed(SymmetricObjective, "evaluate") as evaluations,
            timed(Problem, "_moments") as curvature,
            timed(gradient, "sum_logits") as forward,
            timed(gradient, "to_residuals") as softmax,
            timed(gradient, "sum_residuals") as backward,
        ):
            fit = dca.run(alignment, threads=THREADS).seconds["fit"]
        sequences = Sequences(alignment.states, alignment.q, False, Workers(1))
        gathers = sum(len(chunk.tree.changes.entries) for chunk in sequences.chunks)
        moved = 2 * gathers * sequences.tiles * slice_count(alignment.q) * SLICE * 4
        rate = moved * len(evaluations) / sum(forward + backward)
        row(
            *(name, f"{gathers / alignment.n_sequences:.0f}", len(evaluations)),
            *(f"{statistics.median(evaluations) * 1e3:.0f} ms", f"{sum(evaluations) / fit:.0%}"),
            f"{sum(curvature) / THREADS / fit:.0%}",
            f"{sum(forward + softmax + backward) / THREADS / fit:.0%}",
            *(f"{rate / 1e9:.0f} GB/s", f"{rate / bandwidth:.0%}"),
        )


def refit(options):
    """Each refit follows a fit with the paper's settings. The scan has one more in between."""
    changes = {
        "λ_J 0.005": [{"lambda_j": 0.005}],
        "λ_J 0.015": [{"lambda_j": 0.015}],
        "λ_J 0.02": [{"lambda_j": 0.02}],
        "λ_J 0.015, then 0.02": [{"lambda_j": 0.015}, {"lambda_j": 0.02}],
        "λ_h 0.02": [{"lambda_h": 0.02}],
        "x 0.8": [{"x": 0.8}],
    }
    row = table("Family", *changes, "Largest error", "Mean-field start")
    for name in options.families:
        alignment, cells, errors = family(name), [], []
        fitted = dca.Pipeline(alignment, threads=THREADS)
        first = fitted.fit(dca.Settings())
        for *between, last in changes.values():
            before = copy.deepcopy(fitted)
            for change in between:
                before.fit(dca.Settings(**change))
            ratios = []
            for _ in range(3):  # In turns, so that a drift of the machine touches both.
                pipeline = copy.deepcopy(before)
                warm = pipeline.fit(dca.Settings(**last))
                ratios.append(stage_time(warm) / our_time(alignment, repeats=1, **last)[0])
            optimum = pipeline.fit(replace(warm.settings, tight=True))
            errors.append(score_error(warm.scores(), optimum.scores()))
            cells.append(f"{statistics.median(ratios):.2f}")
        seeded = _mean_field_start(alignment) / stage_time(first)
        row(name, *cells, f"{max(errors):.2%}", f"{seeded:.2f}")


def _mean_field_start(alignment):
    """The time of mfDCA and a plmDCA fit that starts from it."""
    mean_field, original = (
        dca.run(alignment, method="mf", pseudocount=4),
        SymmetricObjective.__init__,
    )

    def start_there(self, problem, _start, *rest):
        original(self, problem, mean_field.model, *rest)

    with mock.patch.object(SymmetricObjective, "__init__", start_there):
        seeded, _ = our_time(alignment, repeats=1)
    return mean_field.seconds["fit"] + seeded


def _fit_and_peak(rows, columns, method):
    warm_up()
    pipeline = dca.Pipeline(enlarged(rows, columns), threads=THREADS)
    # At 1000 columns the paper's weak λ_J takes more steps, and no more memory.
    preset = "accurate" if method == "plm-asym" else "paper"
    settings, beats = dca.Settings.from_preset(preset, method=method), []
    run = pipeline.fit(settings, progress=lambda _: beats.append(time.perf_counter()))
    # getrusage would report the parent's peak, which a child inherits.
    peak = int(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0]) * 1024
    return run.seconds, peak, pipeline.estimate(settings), np.diff(beats).max()


def scale(_options):
    row = table(
        *("Method", "B × N", "Weights", "Fit", "Weights/fit", "Fit/(B·N²)", "Peak memory"),
        *("Estimate", "Longest wait for Cancel"),
    )
    for method, rows, columns in (
        ("plm", 10_000, 150),
        ("plm", 100_000, 150),
        ("plm", 5000, 400),
        ("mf", 5000, 400),
        ("plm-asym", 400, 1000),
    ):
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            seconds, peak, estimate, wait = process.submit(
                _fit_and_peak, rows, columns, method
            ).result()
        weights, fit = seconds["weights"], seconds["fit"]
        row(
            *(method, f"{rows} × {columns}", f"{weights:.2f} s", f"{fit:.1f} s"),
            *(f"{weights / fit:.3f}", f"{fit / rows / columns**2 * 1e9:.1f} ns"),
            *(f"{peak / 2**30:.2f} GiB", estimate, f"{wait:.2f} s"),
        )


def instructions(_options):
    """Each instruction set needs a process and a numba cache of its own."""
    row = table("Instructions", "1a3aA", "Against native", "Largest difference in CN")
    targets = {
        "native": {},
        "AVX2": {"NUMBA_CPU_NAME": "x86-64-v3", "NUMBA_CPU_FEATURES": ""},
        "baseline": {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""},
    }
    results = {}
    for name, variables in targets.items():
        with tempfile.TemporaryDirectory() as folder:
            saved = Path(folder) / "result.npz"
            environment = os.environ | variables | {"NUMBA_CACHE_DIR": folder}
            subprocess.run([sys.executable, "-m", __name__, saved], env=environment, check=True)
            results[name] = dict(np.load(saved))
        own, native = results[name], results["native"]
        row(
            *(name, f"{own['seconds']:.2f} s", f"{own['seconds'] / native['seconds']:.2f}"),
            f"{np.abs(own['scores'] - native['scores']).max():.1e}",
        )


if __name__ == "__main__":
    median, last = our_time(family("1a3aA"))
    np.savez(sys.argv[1], seconds=median, scores=last.scores())
