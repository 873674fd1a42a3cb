"""`dcax inspect`: what was read, without a fit."""

import time

from dca_core.analysis.pipeline import Pipeline, depth_warnings
from dca_core.cli import terminal
from dca_core.cli.options import Placing, Reading
from dca_core.cli.steps import load_inputs
from dca_core.errors import InputError
from dca_core.reports.facts import alignment_facts, mapping_facts
from dca_core.reports.summary import input_summary, json_text
from dca_core.structure.mapping import describe_mapping
from dca_core.types.settings import METHOD_LABELS, Settings


def inspect_inputs(
    source: str, reading: Reading, placing: Placing, settings: Settings, *, as_json: bool
) -> None:
    inputs = load_inputs(source, reading, placing)
    alignment, mapping = inputs.alignment, inputs.mapping
    pipeline, start = Pipeline(alignment), time.perf_counter()
    with terminal.progress_bar() as progress:
        b_eff = float(pipeline.weights(settings.x, progress=progress).sum())
    seconds = {"read": inputs.seconds, "weights": time.perf_counter() - start}
    warnings = [*alignment.report.warnings, *depth_warnings(alignment, b_eff)]
    if mapping:
        warnings += [*mapping.structure.warnings, *mapping.warnings]
    try:
        pipeline.check(settings)
    except InputError as refusal:
        warnings.append(str(refusal))

    methods = {name: pipeline.estimate(Settings.from_preset(method=name)) for name in METHOD_LABELS}
    if as_json:
        estimates = {m: {"bytes": e.bytes, "seconds": e.seconds} for m, e in methods.items()}
        found = {"warnings": warnings, "settings": {"x": settings.x}, "seconds": seconds}
        summary = input_summary(alignment, mapping, b_eff) | found | {"estimates": estimates}
        terminal.show(json_text(summary))
    else:
        facts = [*alignment_facts(alignment, b_eff, settings.x), *mapping_facts(alignment, mapping)]
        facts += [
            (METHOD_LABELS[name], f"would take {estimate}") for name, estimate in methods.items()
        ]
        width = max(len(name) for name, _ in facts)
        terminal.show("\n".join(f"{name:{width}}  {value}" for name, value in facts))
        if mapping:
            terminal.show("\n" + describe_mapping(alignment, mapping))
    for warning in warnings:
        terminal.warn(warning)
