"""The command `dcax`: its subcommands, and how it ends.

Each subcommand imports its work only when it runs, so that help and usage errors are instant.
"""

import signal
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

from dca_core.cli import terminal
from dca_core.cli.groups import with_groups
from dca_core.cli.options import (
    CONTACTS,
    FIT,
    GAPS,
    STRUCTURE,
    AlignmentArgument,
    Contacts,
    Filters,
    Fitting,
    Out,
    Placing,
    Reading,
    Threads,
    X,
    option,
)
from dca_core.errors import InputError
from dca_core.types.settings import Score, Settings
from dca_core.version import __version__

INTERRUPTED = 130
RUN_EXPORTS = (
    "report, run, causes, svg, png, csv, ekeberg, plmc, model, ccmpred, rr, pymol, chimerax"
)

dcax = typer.Typer(
    help="Direct-coupling analysis: from an alignment to contacts and mutation effects.",
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"]},
)


def _show_version(asked: bool) -> None:
    if asked:
        terminal.show(f"dcax {__version__}")
        raise typer.Exit


@dcax.callback()
def _before(
    version: Annotated[
        bool,
        option(None, None, "Show the version.", "--version", callback=_show_version, is_eager=True),
    ] = False,
) -> None:
    pass


@dcax.command()
def app(
    port: Annotated[
        int | None,
        option(None, "P", "The port.", min=1, max=65535, show_default="8501, or the next free"),
    ] = None,
    browser: Annotated[bool, option(None, None, "Open it in your browser.")] = True,
    share: Annotated[
        bool, option("For a class", None, "Let other machines connect.", "--share")
    ] = False,
    host: Annotated[
        str | None, option("For a class", "ADDRESS", "Listen on this address only.")
    ] = None,
    memory: Annotated[
        float | None, option("For a class", "GIB", "The memory that all visitors share.")
    ] = None,
) -> None:
    """Open the dashboard."""
    from dca_core.dashboard.server import serve

    serve(port, share=share, host=host, memory_gib=memory, open_browser=browser)


@dcax.command()
@with_groups
def inspect(
    alignment: AlignmentArgument,
    placing: Placing,
    reading: Reading,
    x: X = None,
    as_json: Annotated[bool, option(None, None, "Print JSON instead of text.", "--json")] = False,
) -> None:
    """Say what an alignment holds, how it maps to a structure, and what a fit would take."""
    from dca_core.cli.inspect import inspect_inputs

    inspect_inputs(alignment, reading, placing, Settings.from_preset(x=x), as_json=as_json)


@dcax.command()
@with_groups
def run(
    alignment: AlignmentArgument,
    out: Out,
    placing: Placing,
    fitting: Fitting,
    contacts: Contacts,
    reading: Reading,
    score: Annotated[
        Score | None,
        option(
            FIT,
            "S",
            "cn, cn-chem, fn, di, di-true, cdi, mi or probability.",
            show_default="the preset's",
        ),
    ] = None,
    gap_score: Annotated[
        bool | None, option(GAPS, None, "Count them in the norm, or leave them out.")
    ] = None,
    threads: Threads = None,
    import_scores: Annotated[
        str | None, option(FIT, "FILE", "Judge another program's scores instead of fitting.")
    ] = None,
    second_structure: Annotated[
        str | None, option(STRUCTURE, "F", "Another structure, to explain false positives.")
    ] = None,
    top: Annotated[
        int | None,
        option(CONTACTS, "P", "Pairs to draw and to explain.", min=1, show_default="N"),
    ] = None,
    export: Annotated[
        list[str] | None, option(None, "FORMAT", f"Also write: {RUN_EXPORTS}. Repeatable.")
    ] = None,
) -> None:
    """Fit a model and score every pair of columns: DIR/pairs.csv and DIR/summary.json."""
    settings, rule = fitting.settings(score=score, gap_score=gap_score), contacts.rule()
    if import_scores is not None and settings != Settings():
        raise InputError("--import-scores fits nothing. Leave out the options of a fit.")
    if second_structure is not None and placing.structure is None:
        raise InputError("--second-structure adds to a first one. Add --structure.")
    from dca_core.cli.run import RunRequest, run_command

    request = RunRequest(
        alignment=alignment,
        reading=reading,
        placing=placing,
        settings=settings,
        rule=rule,
        top=top,
        import_scores=import_scores,
        second_structure=second_structure,
    )
    run_command(request, out, export, threads)


@dcax.command()
@with_groups
def study(
    manifest: Annotated[
        str,
        typer.Argument(
            metavar="MANIFEST",
            help="A table with the columns name, alignment and structure; "
            "or one of: examples, paper-table-1, paper-table-2.",
        ),
    ],
    out: Out,
    contacts: Contacts,
    filters: Filters,
    scheduler: Annotated[
        str | None, option(None, "ADDRESS", "Run on the Dask cluster of this scheduler.")
    ] = None,
    compare: Annotated[
        list[str] | None,
        option(FIT, "SETTINGS", "Add a method, such as preset=accurate. Repeatable."),
    ] = None,
    scan: Annotated[bool, option(FIT, None, "Scan the regularisation of each method.")] = True,
    x: X = None,
    threads: Threads = None,
) -> None:
    """Compare methods across families: DIR/study.csv and DIR/report.html. Repeat to resume."""
    from dca_core.analysis.study.plan import StudyPlan, Variant
    from dca_core.cli.study import study_command

    x = Settings.from_preset(x=x).x
    plan = StudyPlan(
        x=x,
        others=tuple(Variant.parse(text, x) for text in compare or ()),
        scan=scan,
        options=filters.read_options(),
        rule=contacts.rule(),
    )
    study_command(manifest, plan, out, scheduler=scheduler, threads=threads)


@dcax.command()
@with_groups
def mutate(
    alignment: AlignmentArgument,
    mutants: Annotated[
        str, option(None, "TABLE", "A table with a column mutant, such as A42G or A42G:T50S.")
    ],
    out: Out,
    fitting: Fitting,
    reading: Reading,
    threads: Threads = None,
    export: Annotated[
        list[str] | None,
        option(None, "FORMAT", "Also write: report, run, svg, png. Repeatable."),
    ] = None,
) -> None:
    """Predict the effects of mutations: DIR/mutants.csv. Higher is fitter."""
    from dca_core.cli.mutate import mutate_command

    mutate_command(alignment, reading, mutants, fitting.settings(), out, export, threads)


def exit_code(arguments: Sequence[str]) -> int:
    """Run the command. Whatever the user can mend ends in one message, without a traceback."""
    try:
        code = dcax(list(arguments), prog_name="dcax", standalone_mode=False) or 0
    except typer.TyperException as error:
        if arguments:
            command = arguments[0] if arguments[0] in _command_names() else ""
            terminal.fail(f"{error.format_message()} (See: dcax {command}".strip() + " --help)")
        return error.exit_code
    except InputError as error:
        terminal.fail(str(error))
        return 1
    except OSError as error:
        terminal.fail(f"{error.filename or 'The system'}: {error.strerror or error}.")
        return 1
    except KeyboardInterrupt:
        code = INTERRUPTED
    except MemoryError:
        terminal.fail("The memory ran out. Keep fewer columns, or use a larger machine.")
        return 1
    if code == INTERRUPTED:
        terminal.say("Interrupted.")
    return code


def _command_names() -> list[str]:
    return [info.callback.__name__ for info in dcax.registered_commands if info.callback]


def main() -> None:
    code = exit_code(sys.argv[1:])
    # Unloading the libraries takes a moment, and a Ctrl-C then would print a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(code)
