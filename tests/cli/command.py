"""Give the command as a user would: in this process for speed, or in one of its own."""

import contextlib
import io
import json
import signal
import subprocess
import sys
from dataclasses import dataclass
from functools import partial

import pandas as pd

from dca_core.cli.main import exit_code

PROGRAM = [sys.executable, "-c", "from dca_core.cli.main import main; main()"]


@dataclass
class Ended:
    code: int
    out: str
    err: str


def attempt(*arguments):
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        code = exit_code([str(argument) for argument in arguments])
    return Ended(code, out.getvalue(), err.getvalue())


def dcax(*arguments):
    ended = attempt(*arguments)
    assert ended.code == 0, ended.err
    return ended


def refusal(*arguments):
    """The one message of a command that must fail."""
    ended = attempt(*arguments)
    assert ended.code != 0
    assert ended.out == ""
    assert ended.err.count("Error: ") == 1, ended.err
    return ended.err.partition("Error: ")[2]


def start(*arguments):
    words = [*PROGRAM, *map(str, arguments)]
    # A shell's background job ignores Ctrl-C, and would hand that on.
    heed = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    return subprocess.Popen(
        words, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True, preexec_fn=heed
    )


def read_until(process, text):
    """Standard error, up to the line that holds `text`."""
    seen = ""
    while text not in seen:
        line = process.stderr.readline()
        assert line, f"ended before {text!r}: {seen}"
        seen += line
    return seen


def results(folder):
    return pd.read_csv(folder / "pairs.csv"), json.loads((folder / "summary.json").read_text())
