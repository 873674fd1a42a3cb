"""One family's work, holding all that it needs, so that any machine can do it."""

import hashlib
from dataclasses import dataclass, replace

from dca_core.analysis.pipeline import Pipeline
from dca_core.analysis.study.family import FailedFamily, FamilyResult, judge_family
from dca_core.analysis.study.plan import StudyPlan
from dca_core.errors import Cancelled, InputError, TooLargeError
from dca_core.io.alignments import read_alignment
from dca_core.io.limits import MIB
from dca_core.io.structures import read_structure
from dca_core.structure.mapping import map_structure
from dca_core.study.manifest import Family, File
from dca_core.types.alignment import Alignment
from dca_core.types.progress import OnProgress, ignore_progress
from dca_core.version import __version__

Result = FamilyResult | FailedFamily


@dataclass(frozen=True, eq=False)
class Task:
    family: Family
    alignment: File
    structure: File
    plan: StudyPlan
    max_bytes: int | None = None
    """A file that unpacks to more, or a fit that would need more memory, is refused."""

    @property
    def nbytes(self) -> int:
        return len(self.alignment.data) + len(self.structure.data)

    @property
    def fingerprint(self) -> str:
        """Changes with anything that the result depends on: contents, settings or release."""
        files = (self.alignment, self.structure)
        contents = [(file.name, hashlib.sha256(file.data).hexdigest()) for file in files]
        parts = (__version__, self.family, contents, self.plan, list(self.plan.labels))
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]

    def run(self, threads: int | None, progress: OnProgress = ignore_progress) -> Result:
        """Whatever goes wrong is this family's failure, and not the study's."""
        family = self.family
        try:
            options = replace(self.plan.options, split=family.split)
            rows, atoms, limit = self.alignment, self.structure, self.max_bytes
            alignment = read_alignment(rows.data, options, name=rows.name, max_bytes=limit)
            structure = read_structure(atoms.data, name=atoms.name, max_bytes=limit)
            mapping = map_structure(alignment, structure, chains=family.chains)
            self._check_memory(alignment)
            return judge_family(
                family.name, alignment, mapping, self.plan, threads=threads, progress=progress
            )
        except Cancelled:
            raise
        except InputError as error:
            return FailedFamily(family.name, str(error))
        except Exception as error:
            return FailedFamily(family.name, f"The fit stopped with {error!r}.")

    def _check_memory(self, alignment: Alignment) -> None:
        if self.max_bytes is None:
            return
        pipeline = Pipeline(alignment)
        needed = max(pipeline.estimate(settings).bytes for settings in self.plan.labels)
        if needed > self.max_bytes:
            raise TooLargeError(
                f"Its {alignment.n_columns} columns need {needed // MIB:,} MiB, and a fit may take "
                f"{self.max_bytes // MIB:,} MiB here. Run the study on your own machine."
            )
