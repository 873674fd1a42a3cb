"""Our fits against plmc, CCMpred and FreeContact, all on two threads."""

import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np

import dca_core as dca
from dca_core.accelerate.workers import Workers
from dca_core.scoring.apc import apc
from dca_core.scoring.norms import frobenius_norms
from tests.benchmarks.families import family, score_error, table
from tests.needs import DATA

THREADS = 2
PLMC_ITERATIONS = {"PF00014": 45, "1a3aA": 57, "PF00071": 69, "BLAT": 68}
"""Where the search for plmc's fewest iterations starts. A good guess only saves time."""


def our_time(alignment, repeats=3, **settings):
    """The median of weights + fit + scores from a cold start, and the last run."""
    runs = [dca.run(alignment, threads=THREADS, **settings) for _ in range(repeats)]
    return statistics.median(map(stage_time, runs)), runs[-1]


def stage_time(run):
    return sum(run.seconds[stage] for stage in ("weights", "fit", "score"))


def process_time(*command, stdin=None):
    started = time.perf_counter()
    subprocess.run(
        [str(word) for word in command],
        input=stdin,
        check=True,
        capture_output=True,
        env=os.environ | {"OMP_NUM_THREADS": str(THREADS), "OPENBLAS_NUM_THREADS": str(THREADS)},
    )
    return time.perf_counter() - started


def our_process_time(path, *flags):
    dcax = Path(sys.executable).with_name("dcax")
    return process_time(
        dcax, "run", path, "--out", path.parent / "out", "--threads", THREADS, *flags
    )


def written(alignment, folder, headers):
    path = Path(folder) / ("family.fasta" if headers else "family.aln")
    rows = map(alignment.alphabet.decode, alignment.states)
    path.write_text("".join(f">s{k}\n" * headers + f"{row}\n" for k, row in enumerate(rows)))
    return path


def installed(program):
    if not (found := shutil.which(program)):
        print(f"\nNOT MEASURED: {program} is not on PATH.")
    return found


def plmc_model(path, like, *more):
    """plmc's time and couplings on the paper's objective. Those are its file's last bytes."""
    strength, output = 0.01 * like.b_eff, path.with_suffix(".model")
    flags = ["-t", 0.1, "-lh", strength, "-le", strength, "-n", THREADS, *more]
    seconds = process_time("plmc", *flags, "-o", output, path)
    ours = like.model
    couplings = np.frombuffer(output.read_bytes()[-ours.couplings.nbytes :], np.float32)
    return seconds, dca.PottsModel(ours.fields, couplings.reshape(ours.couplings.shape).copy())


def cn_error(model, optimum):
    return score_error(apc(frobenius_norms(model, True, Workers(1))), optimum.scores())


def run_plmc(path, optimum, iterations):
    seconds, model = plmc_model(path, optimum, "-m", iterations)
    return seconds, cn_error(model, optimum)


def rna(_options):
    if not installed("plmc"):
        return
    alignment = dca.read_alignment(DATA / "families/RF00162/RF00162.fasta.gz")
    optimum = dca.run(alignment, tight=True)
    with tempfile.TemporaryDirectory() as folder:
        path = written(alignment, folder, headers=True)
        _, model = plmc_model(path, optimum, "-m", 300, "-a", alignment.alphabet.letters)
    ours = optimum.model.couplings
    row = table("Family", "Largest coupling", "Largest difference from plmc", "Error of CN")
    difference = np.abs(ours - model.couplings).max()
    error = cn_error(model, optimum)
    row("RF00162", f"{np.abs(ours).max():.2f}", f"{difference:.4f}", f"{error:.3%}")


def fewest_plmc_iterations(path, optimum, iterations, search):
    seconds, error = run_plmc(path, optimum, iterations)
    while error > 0.01:
        iterations, search = iterations + 1, False
        seconds, error = run_plmc(path, optimum, iterations)
    while search and (fewer := run_plmc(path, optimum, iterations - 1))[1] <= 0.01:
        iterations, (seconds, error) = iterations - 1, fewer
    return iterations, seconds, error


def plmc(options):
    if not installed("plmc"):
        return
    row = table(
        *("Family", "B × N", "Ours", "Error", "plmc", "Iterations", "Error", "Ratio"),
        *("`dcax run`", "Ratio"),
    )
    for name in options.families:
        alignment = family(name)
        optimum = dca.run(alignment, tight=True)
        ours, run = our_time(alignment)
        with tempfile.TemporaryDirectory() as folder:
            path = written(alignment, folder, headers=True)
            whole = our_process_time(path)
            iterations, theirs, error = fewest_plmc_iterations(
                path, optimum, PLMC_ITERATIONS[name], not options.trust_iterations
            )
        row(
            *(name, "{} × {}".format(*alignment.states.shape), f"{ours:.2f} s"),
            f"{score_error(run.scores(), optimum.scores()):.2%}",
            *(f"{theirs:.1f} s", iterations, f"{error:.2%}", f"**{theirs / ours:.1f}**"),
            *(f"{whole:.1f} s", f"{theirs / whole:.1f}"),
        )


def ccmpred(options):
    if not installed("ccmpred"):
        return
    row = table("Family", "Ours", "CCMpred", "Ratio", "`dcax run`", "Ratio")
    for name in options.families:
        alignment = family(name)
        lambda_j = 0.2 * (alignment.n_columns - 1) / dca.Pipeline(alignment).weights(0.8).sum()
        ours, _ = our_time(alignment, x=0.8, lambda_j=lambda_j)
        with tempfile.TemporaryDirectory() as folder:
            path = written(alignment, folder, headers=False)
            whole = our_process_time(path, "-x", 0.8, "--lambda-j", lambda_j)
            theirs = process_time("ccmpred", "-t", THREADS, path, path.with_suffix(".mat"))
            scores = np.loadtxt(path.with_suffix(".mat"))
        if not np.isfinite(scores).all():
            raise SystemExit("CCMpred gave NaN: build it without finite-math flags.")
        row(name, *compared(ours, theirs, whole))


def freecontact(_options):
    if not installed("freecontact"):
        return
    alignment = family("1a3aA")
    ours, _ = our_time(alignment, repeats=5, method="mf")
    with tempfile.TemporaryDirectory() as folder:
        path = written(alignment, folder, headers=False)
        whole = our_process_time(path, "--method", "mf")
        command = "freecontact", "--parprof", "evfold", "--threads", THREADS
        theirs = statistics.median(
            process_time(*command, stdin=path.read_bytes()) for _ in range(3)
        )
    row = table("Family", "Ours", "FreeContact", "Ratio", "`dcax run`", "Ratio")
    row("1a3aA", *compared(ours, theirs, whole))


def compared(ours, theirs, whole):
    times = f"{ours:.2f} s", f"{theirs:.1f} s", f"**{theirs / ours:.1f}**"
    return *times, f"{whole:.1f} s", f"{theirs / whole:.1f}"
