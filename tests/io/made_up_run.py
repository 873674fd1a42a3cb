"""A tiny run of made-up data, in which no field has its default value."""

from dataclasses import fields, is_dataclass, replace

import numpy as np

from dca_core.analysis.run import ImportedScores, Run
from dca_core.types.alignment import Alignment, ReadOptions, ReadReport
from dca_core.types.alphabet import RNA
from dca_core.types.mapping import ChainMapping, Mapping
from dca_core.types.model import PottsModel
from dca_core.types.settings import Settings
from dca_core.types.structure import Chain, Structure


def chain(name, shift, copy=0):
    return Chain(
        name=name,
        alphabet=RNA,
        sequence="ACG",
        numbers=np.array([-1, 7, 7]),
        insertion_codes=("", "", "B"),
        atom_residues=np.array([0, 0, 1, 2]),
        atom_names=np.array(["P", "C1'", "P", "P"]),
        coordinates=np.arange(12.0).reshape(4, 3) + shift,
        copy=copy,
    )


def made_up_run():
    options = ReadOptions(
        columns="reference",
        alphabet="rna",
        reference="<b>é",
        column_range=(2, 6),
        max_row_gaps=0.5,
        max_column_gaps=0.75,
        split=2,
    )
    report = ReadReport(
        format="FASTA",
        options=options,
        sequences_read=6,
        duplicates=2,
        dropped_rows={"gappy": 1},
        dropped_columns={"insert": 3},
        letters_as_gaps={"N": 4},
        paired_rows=3,
        warnings=("about reading",),
    )
    alignment = Alignment(
        states=np.array([[1, 2, 3, 4], [1, 2, 0, 3], [4, 3, 2, 1]], np.uint8),
        names=("first", "<b>é", "first"),
        alphabet=RNA,
        reference=1,
        reference_numbers=np.array([5, 6, 0, 1]),
        source_columns=np.array([2, 3, 5, 6]),
        chain_lengths=(2, 2),
        name="made up.fasta",
        base_pairs=((0, 3),),
        unmodelled_residues=((0, 4, "G"),),
        report=report,
    )
    first, second = chain("A", 0), chain("", 4)
    structure = Structure(
        name="made up.cif",
        models=((first, second), (chain("A", 0.5), chain("", 4.5))),
        assembly_copies=(chain("A", 20, copy=1),),
        warnings=("about the structure",),
    )
    parts = (
        ChainMapping(chain=first, residues=np.array([0, 1]), row=1, identity=1.0),
        ChainMapping(chain=second, residues=np.array([-1, 2]), row=2, identity=0.5),
    )
    return Run(
        alignment=alignment,
        settings=Settings(
            method="plm-asym",
            score="fn",
            gap_score=False,
            x=0.75,
            lambda_h=0.5,
            lambda_j=None,
            pseudocount=2,
            gaps_missing=True,
            tight=True,
        ),
        weights=np.array([1, 0.5, 0.5]),
        model=PottsModel(
            np.arange(20.0).reshape(4, 5) / 8,
            (np.arange(150, dtype=np.float32) ** 2 % 7).reshape(6, 5, 5) / 4,
        ),
        mapping=Mapping(structure=structure, parts=parts, warnings=("about the mapping",)),
        converged=False,
        fit_warnings=("about the fit",),
        seconds={"fit": 0.25},
    )


def made_up_import():
    matrix = np.where(np.eye(4), np.nan, 0.5)
    scores = ImportedScores(name="other.mat", format="CCMpred", matrix=matrix)
    return replace(made_up_run(), model=None, mapping=None, imported=scores)


def assert_same(found, expected, where="run"):
    """Equal in every field, down to the dtypes and to tuples against lists."""
    if is_dataclass(expected):
        for field in fields(expected):
            name = field.name
            assert_same(getattr(found, name), getattr(expected, name), f"{where}.{name}")
    elif isinstance(expected, np.ndarray):
        np.testing.assert_array_equal(found, expected, err_msg=where, strict=True)
    elif isinstance(expected, tuple):
        assert isinstance(found, tuple), where
        for one, other in zip(found, expected, strict=True):
            assert_same(one, other, where)
    else:
        assert found == expected, where
