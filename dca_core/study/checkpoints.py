"""The results of finished families on disk, so that an interrupted study can resume.

A checkpoint is named by its task's fingerprint. It is only a cache: one that cannot be read is
computed again.
"""

from pathlib import Path

from dca_core.analysis.study.family import FamilyResult, Outcome
from dca_core.errors import InputError
from dca_core.io.archive import ArchiveFormat, Arrays, Contents
from dca_core.io.atomic import write_atomically
from dca_core.study.task import Task

FORMAT = ArchiveFormat("DCA Explorer checkpoint", version=1)
_MAX_BYTES = 2**31
_PLAIN = ("name", "n_columns", "n_sequences", "b_eff", "mapped_columns")


def save_checkpoint(folder: Path, task: Task, result: FamilyResult) -> None:
    arrays: Arrays = {"distances": result.distances, "separations": result.separations}
    outcomes = {}
    for k, settings in enumerate(task.plan.labels):
        if outcome := result.outcomes.get(settings):
            scored = outcome.scores is not None
            outcomes[k] = {"b_eff": outcome.b_eff, "converged": outcome.converged, "scored": scored}
            arrays[f"{k}/hits"] = outcome.hits
            if outcome.scores is not None:
                arrays[f"{k}/scores"] = outcome.scores
    header = {key: getattr(result, key) for key in (*_PLAIN, "chains", "warnings")}
    write_atomically(_path(folder, task), FORMAT.pack(header | {"outcomes": outcomes}, arrays))


def load_checkpoint(folder: Path, task: Task) -> FamilyResult | None:
    try:
        return FORMAT.unpack(_path(folder, task), lambda found: _read(found, task), _MAX_BYTES)
    except InputError:
        return None


def _path(folder: Path, task: Task) -> Path:
    return folder / f"{task.fingerprint}.npz"


def _read(contents: Contents, task: Task) -> FamilyResult:
    header, distances = contents.header, contents.array("distances", "f", None)
    outcomes = {}
    for k, settings in enumerate(task.plan.labels):
        if found := header["outcomes"].get(str(k)):
            outcomes[settings] = Outcome(
                hits=contents.array(f"{k}/hits", "b", None),
                scores=contents.array(f"{k}/scores", "f", None) if found["scored"] else None,
                b_eff=found["b_eff"],
                converged=found["converged"],
            )
    return FamilyResult(
        **{key: header[key] for key in _PLAIN},
        chains=tuple(header["chains"]),
        warnings=tuple(header["warnings"]),
        distances=distances,
        separations=contents.array("separations", "i", len(distances)),
        outcomes=outcomes,
    )
