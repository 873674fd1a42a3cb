import pytest

from dca_core.errors import InputError
from dca_core.io import downloads
from dca_core.study.manifest import Family, read_manifest, shipped_manifest
from tests.study.families import HEADER

CLEAN = "name,alignment,structure,chain,split\nprotéine,a.fa,s/a.pdb,A,\ntwo,b.fa,1ABC,A C,87\n"


@pytest.mark.parametrize(
    "saved",
    [
        CLEAN.encode(),
        CLEAN.replace("\n", "\r\n").encode("utf-8-sig"),
        CLEAN.replace(",", ";").encode("cp1252"),
        CLEAN.replace(",", "\t").encode("utf-16"),
        ("My families,,,,\n,,,,\n" + CLEAN + ",,,,\n").encode(),
        CLEAN.replace("name", " Name ").replace("chain", "CHAIN").encode(),
        CLEAN.replace("A C,87", '"A, C",87.0').encode(),
        CLEAN.replace("A,\n", "A,NA\n").replace("87", "8.7E+01").encode(),
    ],
)
def test_it_is_read_however_a_spreadsheet_saved_it(saved):
    assert read_manifest(saved).families == (
        Family("protéine", "a.fa", "s/a.pdb", ("A",)),
        Family("two", "b.fa", "1ABC", ("A", "C"), 87),
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (HEADER, "no family"),
        ("name,alignment\na,b\n", "structure"),
        (HEADER + "a,b,c\na,d,e\n", "Line 3 repeats the name a"),
        (HEADER + ",b,c\n", "Line 2 has no name"),
        ("name,alignment,structure,split\na,b,c,half\n", "split half"),
        (HEADER + "a,a/x.fa,a.pdb\nb,b/x.fa,b.pdb\n", "different folders are called x.fa"),
    ],
)
def test_a_faulty_manifest_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read_manifest(text.encode())


def test_paths_are_relative_to_the_manifest_with_either_slash(tmp_path):
    (tmp_path / "sub").mkdir()
    (tmp_path / "sub" / "a.fa").write_bytes(b"rows")
    (tmp_path / "1ABC").write_bytes(b"a file wins over an identifier")
    (tmp_path / "m.csv").write_text(HEADER + "a,sub\\a.fa,1ABC\n")
    manifest = read_manifest(tmp_path / "m.csv")
    alignment, structure = manifest.files(manifest.families[0])
    assert (alignment.name, alignment.data) == ("a.fa", b"rows")
    assert structure.data == b"a file wins over an identifier"


def test_an_uploaded_manifest_opens_no_path(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "private.fa").write_text("rows")
    for path in ("private.fa", tmp_path / "private.fa", f"../{tmp_path.name}/private.fa"):
        manifest = read_manifest(f"{HEADER}a,{path},s.pdb\n".encode(), uploads={"s.pdb": b"atoms"})
        with pytest.raises(InputError, match=r"private\.fa is not among the uploaded files"):
            manifest.files(manifest.families[0])


def test_an_identifier_that_a_spreadsheet_spoiled_is_recognised():
    manifest = read_manifest(f"{HEADER}a,a.fa,1.00E+12\n".encode())
    with pytest.raises(InputError, match="took for a number or a date"):
        manifest.files(manifest.families[0])


@pytest.mark.parametrize(("name", "count"), [("paper-table-1", 17), ("paper-table-2", 27)])
def test_the_papers_tables_are_manifests_of_identifiers(name, count):
    families = shipped_manifest(name).families
    assert len(families) == count
    assert Family("PF00014", "PF00014", "5PTI") in families
    for family in families:
        assert downloads.is_alignment_id(family.alignment)
        assert downloads.is_structure_id(family.structure)
