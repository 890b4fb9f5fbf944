"""Each way a download can go ends in the right data, or in one message without the link."""

import importlib.util
import itertools
import re
import ssl
import subprocess
import traceback
from types import SimpleNamespace

import pytest

from archives import members, sample, zipped
from mnk import DataError
from mnk.channels import link
from mnk.channels.download import DownloadedCopy
from mnk.channels.extract import extract
from mnk.channels.mamimo import snapshot_name
from mnk.storage import store
from server import SECRET, serve

ULA = "ULA_lab_LoS"
ARCHIVE = zipped(members(positions=60))
SAMPLE_BYTES = sample(0).nbytes


def never(request):
    return False


@pytest.fixture(autouse=True)
def no_waiting(monkeypatch):
    monkeypatch.setattr(link, "time", SimpleNamespace(sleep=lambda seconds: None))


def fetch(folder, url, count=4, timeout=10):
    extract(
        DownloadedCopy(folder, url, timeout, 3), {ULA: [{"positions": count}]}, folder / "s.npz"
    )
    manifest, samples = store.load(folder / "s.npz")
    samples.pop(f"{ULA}/user_positions.npy", None)
    assert manifest["positions"] == {ULA: 60}
    assert len(samples) == count
    for name, array in samples.items():
        assert (array == sample(int(name[-10:-4]))).all()


def refusal(folder, url, **options):
    with pytest.raises(DataError) as caught:
        fetch(folder, url, **options)
    assert SECRET not in "".join(traceback.format_exception(caught.value))
    return str(caught.value)


def test_ranges_fetch_little_and_nothing_twice(tmp_path):
    with serve(ARCHIVE) as server:
        fetch(tmp_path, server.url)
        assert server.sent < 1.5 * 4 * SAMPLE_BYTES
        requests = server.requests
        fetch(tmp_path, server.url)
        assert server.requests == requests
    fetch(tmp_path, "")
    assert not any(SECRET.encode() in f.read_bytes() for f in tmp_path.rglob("*") if f.is_file())


def test_redirect(tmp_path):
    with serve(ARCHIVE) as server:
        fetch(tmp_path, server.url.replace("/ultra", "/redirect/ultra"))
        assert server.sent < len(ARCHIVE) / 5


@pytest.mark.parametrize("ranges", [lambda request: True, never], ids=["ranges", "whole"])
@pytest.mark.parametrize("fault", ["cut", "stall", 429, 503])
def test_passing_faults(tmp_path, ranges, fault):
    with serve(ARCHIVE, ranges, lambda request: fault if request in (1, 3, 5) else None) as server:
        fetch(tmp_path, server.url, timeout=0.4 if fault == "stall" else 10)


@pytest.mark.parametrize(
    ("fault", "advice"),
    [
        (403, "expired.*fresh link"),
        ("login", "login page.*fresh link"),
        (503, "HTTP 503.*run again later"),
        ("stall", "stalled.*run again later"),
    ],
)
@pytest.mark.parametrize("good_requests", [0, 5])
@pytest.mark.slow
def test_lasting_faults_cost_nothing_already_fetched(tmp_path, fault, advice, good_requests):
    with serve(ARCHIVE, fault=lambda request: fault if request > good_requests else None) as server:
        with pytest.raises(DataError, match=advice) as caught:
            fetch(tmp_path, server.url, timeout=0.2 if fault == "stall" else 10)
        assert SECRET not in "".join(traceback.format_exception(caught.value))
    kept = {file: file.stat().st_mtime_ns for file in tmp_path.rglob("*.npy")}
    assert bool(kept) == bool(good_requests)
    with serve(ARCHIVE) as server:
        fetch(tmp_path, server.url)
    assert kept == {file: file.stat().st_mtime_ns for file in kept}


def test_a_whole_download_resumes_in_a_later_run(tmp_path, capsys):
    with serve(ARCHIVE, never, lambda request: {1: None, 2: "cut"}.get(request, 403)) as server:
        assert "expired" in refusal(tmp_path, server.url)
    (part,) = tmp_path.glob("*.part")
    remaining = len(ARCHIVE) - part.stat().st_size
    assert 0 < remaining < 0.6 * len(ARCHIVE)
    with serve(ARCHIVE, lambda request: request > 1) as server:
        fetch(tmp_path, server.url)
        assert server.sent == len(ARCHIVE) + remaining  # the probe is answered in full
    assert "100%" in capsys.readouterr().out
    fetch(tmp_path, "", count=7)


def test_a_server_that_always_cuts_the_whole_file_is_given_up(tmp_path):
    with serve(ARCHIVE, never, lambda request: "cut") as server:
        assert "gave up" in refusal(tmp_path, server.url)


def test_disk_space_is_checked_first(tmp_path, monkeypatch):
    monkeypatch.setattr(link.shutil, "disk_usage", lambda path: SimpleNamespace(free=1000))
    with serve(ARCHIVE, never) as server:
        assert "make room" in refusal(tmp_path, server.url)
        assert server.requests == 1


@pytest.mark.parametrize("ranges", [lambda request: True, never], ids=["ranges", "whole"])
def test_a_corrupt_member_is_named_and_not_kept(tmp_path, ranges):
    corrupt = bytearray(ARCHIVE)
    corrupt[ARCHIVE.index(b"000020.npy") + 5000] ^= 1
    with serve(corrupt, ranges) as server:
        assert "000020.npy" in refusal(tmp_path, server.url)
    assert not (tmp_path / snapshot_name(ULA, 20)).exists()


def test_a_damaged_local_sample_is_named_then_fetched_again(tmp_path):
    with serve(ARCHIVE) as server:
        fetch(tmp_path, server.url)
        (tmp_path / snapshot_name(ULA, 20)).write_bytes(b"oops")
        assert "000020.npy is damaged; set MAMIMO_URL" in refusal(tmp_path, "")
        fetch(tmp_path, server.url)


def test_a_dropped_handshake_is_retried_and_a_bad_certificate_is_not(tmp_path, monkeypatch):
    key, certificate = tmp_path / "key.pem", tmp_path / "certificate.pem"
    request = "req -x509 -newkey rsa:2048 -nodes -subj /CN=test -addext subjectAltName=IP:127.0.0.1"
    subprocess.run(
        ["openssl", *request.split(), "-keyout", key, "-out", certificate],
        check=True,
        capture_output=True,
    )
    context, connections = ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER), itertools.count(1)
    context.load_cert_chain(certificate, key)
    with serve(ARCHIVE) as server:
        accept = server.get_request

        def secured():
            connection, address = accept()
            if next(connections) == 2:
                connection.recv(9999)
                connection.close()
                raise ConnectionError
            return context.wrap_socket(connection, server_side=True), address

        server.get_request, url = secured, server.url.replace("http:", "https:")
        assert "certificate could not be verified" in refusal(tmp_path, url)
        monkeypatch.setenv("REQUESTS_CA_BUNDLE", str(certificate))
        fetch(tmp_path, url)
        assert next(connections) > 3


@pytest.mark.skipif(bool(importlib.util.find_spec("socks")), reason="PySocks is installed")
def test_a_socks_proxy_without_its_package(tmp_path, monkeypatch):
    with serve(ARCHIVE) as server:
        monkeypatch.setenv("http_proxy", f"socks5://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "")
        assert "pip install PySocks" in refusal(tmp_path, server.url)


def test_deflate64_is_not_called_corrupt(tmp_path):
    archive = re.sub(rb"(?s)(PK\x01\x02.{6})\0\0", rb"\1" + b"\x09\0", ARCHIVE)
    with serve(archive) as server:
        assert "compressed by Deflate64, which Python cannot read; unpack" in refusal(
            tmp_path, server.url
        )


def test_a_cut_archive_and_links_that_are_no_addresses(tmp_path):
    with serve(ARCHIVE[:-999]) as server:
        assert "not a whole zip" in refusal(tmp_path, server.url)
    assert "must start with https" in refusal(tmp_path, SECRET)
    assert "not a valid address" in refusal(tmp_path, f"http://127.0.0.1:port/{SECRET}")
