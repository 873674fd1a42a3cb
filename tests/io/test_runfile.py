import io
import json
import random
import zipfile
from dataclasses import MISSING, fields, is_dataclass
from pathlib import Path

import numpy as np
import pytest

from dca_core.errors import InputError, TooLargeError
from dca_core.io.runfile import load_run, run_bytes, save_run
from tests.io.made_up_run import assert_same, made_up_import, made_up_run


def members():
    with zipfile.ZipFile(io.BytesIO(run_bytes(made_up_run()))) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def zipped(contents):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in contents.items():
            archive.writestr(name, data)
    return buffer.getvalue()


def with_header(path, value):
    contents = members()
    record = header = json.loads(contents["header.json"])
    for key in path[:-1]:
        record = record[key]
    record[path[-1]] = value
    return zipped(contents | {"header.json": json.dumps(header)})


def with_array(name, array):
    buffer = io.BytesIO()
    np.save(buffer, array)
    return zipped(members() | {f"{name}.npy": buffer.getvalue()})


@pytest.mark.parametrize("make", [made_up_run, made_up_import])
def test_a_run_reopens_identically(make, tmp_path):
    save_run(make(), tmp_path / "run.dcax")
    reopened = load_run(tmp_path / "run.dcax")
    assert_same(reopened, make())
    assert run_bytes(reopened) == (tmp_path / "run.dcax").read_bytes()
    assert [path.name for path in tmp_path.iterdir()] == ["run.dcax"]


def test_a_file_of_version_1_opens():
    """Never write this file again: it stands for those that people have saved."""
    run = load_run(Path(__file__).with_name("version_1.dcax"))
    assert_same(run, made_up_run())
    assert len(run.pairs()) == 4


def test_the_made_up_runs_set_every_field_so_that_a_new_one_cannot_go_unsaved():
    seen, changed = set(), set()

    def visit(value):
        for item in value if isinstance(value, tuple) else ():
            visit(item)
        for field in fields(value) if is_dataclass(value) else ():
            found, name = getattr(value, field.name), f"{type(value).__name__}.{field.name}"
            default = field.default if field.default_factory is MISSING else field.default_factory()
            seen.add(name)
            if isinstance(found, np.ndarray) or found != default:
                changed.add(name)
            visit(found)

    visit((made_up_run(), made_up_import()))
    assert seen == changed


def test_a_mapped_chain_is_the_structures_own():
    mapping = load_run(run_bytes(made_up_run())).mapping
    assert mapping.parts[1].chain is mapping.structure.chains[1]


def test_numpy_alone_reads_the_arrays():
    arrays = np.load(io.BytesIO(run_bytes(made_up_run())), allow_pickle=False)
    np.testing.assert_array_equal(arrays["model/couplings"], made_up_run().model.couplings)


@pytest.mark.parametrize(
    "data", [b"", b">a\nACD\n", zipped({"a.txt": "a"}), zipped({"header.json": "[]"})]
)
def test_a_foreign_file_is_refused(data):
    with pytest.raises(InputError, match="not a DCA Explorer run file"):
        load_run(data)


def test_a_missing_file_is_named(tmp_path):
    with pytest.raises(InputError, match=r"absent\.dcax cannot be read"):
        load_run(tmp_path / "absent.dcax")


def test_a_newer_file_asks_for_an_upgrade():
    with pytest.raises(InputError, match=r"newer DCA Explorer .*Upgrade"):
        load_run(with_header(["version"], 2))


def test_an_oversized_file_is_refused():
    with pytest.raises(TooLargeError, match="unpacks to 3 MiB, over the limit of 1 MiB"):
        load_run(with_array("weights", np.ones(400_000)), max_bytes=2**20)


@pytest.mark.parametrize(
    ("name", "array"),
    [
        ("alignment/states", np.full((3, 4), 5, np.uint8)),
        ("weights", np.array([1, np.nan, 1])),
        ("weights", np.array([None, 1, 2])),
        ("model/couplings", np.zeros((5, 5, 5))),
        ("parts/0/residues", np.array([0, 3])),
        ("chains/0/atom_residues", np.array([2, 1, 0, 0])),
    ],
)
def test_arrays_that_do_not_fit_together_are_refused(name, array):
    with pytest.raises(InputError, match="damaged"):
        load_run(with_array(name, array))


def leaves(value, path=()):
    children = value.items() if isinstance(value, dict) else ()
    for key, child in enumerate(value) if isinstance(value, list) else children:
        yield from leaves(child, (*path, key))
    if not isinstance(value, dict | list):
        yield path


def test_a_header_value_of_the_wrong_type_is_refused():
    paths = [*leaves(json.loads(members()["header.json"]))]
    paths.remove(("written_by",))
    assert len(paths) > 70
    for path in paths:
        with pytest.raises(InputError):
            load_run(with_header(path, {"wrong": []}))


def test_damage_never_changes_a_run_silently_or_raises_anything_else():
    whole, chance, refused = run_bytes(made_up_run()), random.Random(0), 0
    for trial in range(600):
        at = chance.randrange(len(whole))
        flipped = whole[:at] + bytes([whole[at] ^ 1 << trial % 8]) + whole[at + 1 :]
        try:
            assert_same(load_run(flipped if trial % 5 else whole[:at]), made_up_run())
        except InputError:
            refused += 1
    assert refused > 300
