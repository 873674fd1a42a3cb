"""Scripts that draw the best pairs on the structure, in PyMOL and in ChimeraX."""

import re
import string
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from dca_core.analysis.ranking import Ranking
from dca_core.analysis.run import Run
from dca_core.types.alphabet import RNA

_COLOURS = {"true": "0072B2", "false": "D55E00", "predicted": "555555"}
_OPENS_AS_STRUCTURE = re.compile(r"\w[\w .+()-]*\.(pdb\d*|ent|cif|mmcif)(\.gz)?", re.IGNORECASE)
_LEGEND = [
    "# The best pairs by DCA Explorer. Blue: contacts. Orange: no contacts. Grey: not judged.",
    "# Run this beside the structure file, or open the structure first.",
]


class _Residue(NamedTuple):
    chain: str | None
    """None where it need not or cannot be named."""
    number: str
    atom: str


def pymol(_: Run, ranking: Ranking) -> str:
    """One distance object each for the true and the false pairs: `dca_true` and `dca_false`."""
    lines = [*_LEGEND, "python"]
    if name := _file_name(ranking):
        lines += ["if not cmd.get_object_list():", f"    cmd.load({name!a}, 'structure')"]
    lines += [
        "assert cmd.get_object_list(), 'Load the structure, then run this script again.'",
        "cmd.select('dca_target', 'model ' + cmd.get_object_list()[0], enable=0)",
        "python end",
        "hide everything, dca_target",
        "show cartoon, dca_target",
        "color gray80, dca_target",
    ]
    for verdict, pairs in _lines_to_draw(ranking):
        group = f"dca_{verdict}"
        lines.append(f"delete {group}")
        lines += [
            f"distance {group}, {_pymol_atom(a)}, {_pymol_atom(b)}, state=1" for a, b in pairs
        ]
        lines += [f"color 0x{_COLOURS[verdict]}, {group}", f"hide labels, {group}"]
    lines += ["set dash_gap, 0", "set dash_radius, 0.15", "orient dca_target"]
    return "\n".join(lines) + "\n"


def chimerax(_: Run, ranking: Ranking) -> str:
    """One distance for each pair, without its label."""
    lines = list(_LEGEND)
    if name := _file_name(ranking):
        lines[-1:] = ["# Keep this script beside the structure file.", f'open "{name}"']
    model = "#1.1" if ranking.mapping and len(ranking.mapping.structure.models) > 1 else "#1"
    lines += ["cartoon #1", "color #1 lightgray"]
    for verdict, pairs in _lines_to_draw(ranking):
        style = f"color #{_COLOURS[verdict]} radius 0.15 dashes 0"
        lines += [
            f"distance {model}{_chimerax_atom(a)} {model}{_chimerax_atom(b)} {style}"
            for a, b in pairs
        ]
    return "\n".join([*lines, "label delete pseudobonds", "view"]) + "\n"


def _file_name(ranking: Ranking) -> str | None:
    """The structure's name, unless a viewer could take it for a command, a script or an address."""
    name = ranking.mapping.structure.name if ranking.mapping else ""
    return name if _OPENS_AS_STRUCTURE.fullmatch(name) else None


def _lines_to_draw(ranking: Ranking) -> Iterator[tuple[str, list[tuple[_Residue, _Residue]]]]:
    """The pairs by verdict: all of a ranking that was cut short, and the top N of a whole one."""
    n, chains = ranking.alignment.n_columns, ranking.alignment.column_chains
    i, j = np.nonzero(np.triu(~np.isnan(ranking.score_matrix), 1))
    if len(ranking) >= ((j - i >= ranking.rule.min_separation) | (chains[i] != chains[j])).sum():
        ranking = ranking[:n]
    residues = _residues(ranking)
    for verdict, which in zip(
        _COLOURS, (ranking.true, ranking.false, ranking.unknown), strict=True
    ):
        ends = zip(ranking.i[which], ranking.j[which], strict=True)
        if pairs := [(residues[a], residues[b]) for a, b in ends if {a, b} <= residues.keys()]:
            yield verdict, pairs


def _residues(ranking: Ranking) -> dict[int, _Residue]:
    """By column. Without a structure, the reference's numbers fit a predicted model of it."""
    alignment = ranking.alignment
    anchor = "C1'" if alignment.alphabet == RNA else "CA"
    if ranking.mapping is None:
        places = zip(alignment.column_chains, alignment.reference_numbers, strict=True)
        return {
            column: _Residue(string.ascii_uppercase[chain % 26], str(number), anchor)
            for column, (chain, number) in enumerate(places)
            if number
        }
    residues = {}
    placed = ((part.chain, k) for part in ranking.mapping.parts for k in part.residues)
    for column, (chain, k) in enumerate(placed):
        if k >= 0:
            atoms = [name for name in chain.atom_names[chain.atom_residues == k] if name.isalnum()]
            has_anchor = not np.isnan(chain.atom(anchor)[k, 0])
            code = re.sub(r"[^A-Za-z]", "", chain.insertion_codes[k])
            residues[column] = _Residue(
                chain.name if re.fullmatch(r"[\w-]+", chain.name, re.ASCII) else None,
                f"{chain.numbers[k]}{code}",
                anchor if has_anchor or not atoms else atoms[0],
            )
    return residues


def _pymol_atom(residue: _Residue) -> str:
    """`first` takes one of several alternate locations."""
    chain = f" and (chain {residue.chain} or (chain '' and segi {residue.chain}))"
    number = residue.number.replace("-", "\\-")
    place = f"dca_target{chain if residue.chain else ''} and resi {number}"
    return f'first ({place} and name "{residue.atom}" and not solvent)'


def _chimerax_atom(residue: _Residue) -> str:
    return f"{'/' + residue.chain if residue.chain else ''}:{residue.number}@{residue.atom}"
