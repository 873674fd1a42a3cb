import gzip
import json

import pytest

from dca_core.errors import Cancelled, DownloadError, InputError
from dca_core.io import limits, transfer
from dca_core.io.alignments import read_alignment
from dca_core.io.downloads import (
    download_alignment,
    download_structure,
    is_alignment_id,
    is_structure_id,
)
from dca_core.io.examples import EXAMPLES
from dca_core.io.structures import read_structure
from tests.io.mirror import Reply, serve_mirror

FULL = "/www.ebi.ac.uk/interpro/api/entry/pfam/PF00014/?annotation=alignment:full"
SEED = FULL.replace(":full", ":seed")
LIST = "/alphafold.ebi.ac.uk/api/prediction/P00974"
FAMILY = b"# STOCKHOLM 1.0\na MKVL\nb MRVL\n//\n"
GOOD = Reply(gzip.compress(FAMILY))
STRUCTURE = Reply(EXAMPLES["dhfr"].structure.read_bytes())


@pytest.fixture(autouse=True)
def mirror(monkeypatch, tmp_path):
    monkeypatch.setattr(transfer, "RETRY_SECONDS", (0, 0, 0))
    with serve_mirror(monkeypatch, tmp_path) as mirror:
        yield mirror


def cached(tmp_path):
    return [path for path in tmp_path.rglob("*") if path.is_file() and path.suffix != ".part"]


@pytest.mark.parametrize(
    "reply", [GOOD, Reply(GOOD.body, headers={"Content-Encoding": "gzip"}), Reply(FAMILY)]
)
def test_a_family_is_downloaded_once_with_progress(mirror, reply):
    mirror.replies[FULL] = [reply]
    seen = []
    path = download_alignment(" pf00014.25 ", progress=seen.append)
    assert read_alignment(path).names == ("a", "b")
    assert (seen[-1].stage, seen[-1].fraction) == ("download", 1)
    assert download_alignment("PF00014") == path
    assert mirror.requests == [FULL]


@pytest.mark.parametrize(
    ("identifier", "path"),
    [
        ("PF00014:seed", SEED),
        ("RF00162", "/ftp.ebi.ac.uk/pub/databases/Rfam/CURRENT/full_alignments/RF00162.sto"),
        ("RF00162:seed", "/rfam.org/family/RF00162/alignment/stockholm"),
        ("5PTI", "/files.rcsb.org/download/5pti.cif.gz"),
        ("pdb_00005pti", "/files.rcsb.org/download/pdb_00005pti.cif.gz"),
        ("5pti-assembly1", "/files.rcsb.org/download/5pti-assembly1.cif.gz"),
    ],
)
def test_each_identifier_has_its_address(mirror, identifier, path):
    assert is_alignment_id(identifier) != is_structure_id(identifier)
    is_family = is_alignment_id(identifier)
    mirror.replies[path] = [GOOD if is_family else STRUCTURE]
    saved = (download_alignment if is_family else download_structure)(identifier)
    assert saved.read_bytes() == mirror.replies[path][0].body


def test_the_seed_stands_in_for_a_missing_full_alignment_unless_that_was_asked_for(mirror):
    mirror.replies[SEED] = [GOOD]
    assert download_alignment("PF00014").name == "PF00014_seed.sto"
    with pytest.raises(DownloadError, match="has no full alignment PF00014"):
        download_alignment("PF00014:full")


@pytest.mark.parametrize(
    "trouble",
    [
        Reply(status=408),
        Reply(status=429, headers={"Retry-After": 0}),
        Reply(status=503),
        Reply(GOOD.body[:10], headers={"Content-Length": 999}),
        Reply(silent=True),
    ],
)
def test_passing_trouble_is_retried(mirror, monkeypatch, trouble):
    if trouble.silent:
        monkeypatch.setattr(transfer, "SILENCE_SECONDS", 1.0)
    mirror.replies[FULL] = [trouble, GOOD]
    assert download_alignment("PF00014").read_bytes() == GOOD.body


@pytest.mark.parametrize(
    ("reply", "message", "requests"),
    [
        (Reply(status=204), "Pfam does not know .*PF00014", 1),
        (Reply(status=404), "Pfam has no seed alignment", 2),
        (Reply(status=410), "Pfam has deleted", 1),
        (Reply(status=403), "status 403", 1),
        (Reply(status=408), "tried 4 times.*408", 4),
        (Reply(b"<html>Maintenance</html>"), "unusable.*web page", 1),
        (Reply(GOOD.body[:-9]), "unusable.*incomplete", 1),
        (Reply(FAMILY[:-3]), "not a whole Stockholm file", 1),
        (Reply(FAMILY, headers={"Content-Length": limits.FILE_BYTES + 1}), "limit", 1),
    ],
)
def test_a_failure_is_explained_and_not_cached(mirror, tmp_path, reply, message, requests):
    mirror.replies[FULL] = [reply]
    with pytest.raises(DownloadError, match=message):
        download_alignment("PF00014")
    assert len(mirror.requests) == requests
    assert not cached(tmp_path)


def test_a_silent_server_does_not_delay_a_cancellation(mirror, tmp_path):
    def cancel(_):
        if mirror.requests:
            raise Cancelled

    mirror.replies[FULL] = [Reply(silent=True)]
    with pytest.raises(Cancelled):
        download_alignment("PF00014", progress=cancel)
    assert not cached(tmp_path)


def test_a_redirect_is_followed(mirror):
    mirror.replies = {FULL: [Reply(status=302, headers={"Location": "/new"})], "/new": [GOOD]}
    assert download_alignment("PF00014").read_bytes() == GOOD.body


def test_alphafold_gives_the_accession_itself_and_no_isoform(mirror):
    entries = [
        {"uniprotAccession": name, "cifUrl": f"https://alphafold.ebi.ac.uk/files/{name}-v9.cif"}
        for name in ("P00974-2", "P00974")
    ]
    mirror.replies[LIST] = [Reply(json.dumps(entries).encode())]
    mirror.replies["/alphafold.ebi.ac.uk/files/P00974-v9.cif"] = [STRUCTURE]
    assert read_structure(download_structure("p00974")).name == "AF-P00974.cif"
    download_structure("AF-P00974-F1")
    assert len(mirror.requests) == 2


@pytest.mark.parametrize(
    "body", [b"[]", b"{}", b"[1]", b"oops", b'[{"uniprotAccession": "P00974"}]']
)
def test_an_odd_list_of_models_is_refused(mirror, body):
    mirror.replies[LIST] = [Reply(body)]
    with pytest.raises(DownloadError, match="AlphaFold DB"):
        download_structure("P00974")


@pytest.mark.parametrize("download", [download_alignment, download_structure])
@pytest.mark.parametrize("text", ["", "PF14", "../5pti", "kinase"])
def test_other_text_makes_no_request(mirror, download, text):
    with pytest.raises(InputError, match="Give one like"):
        download(text)
    assert not mirror.requests
