"""Fetching, against a server that the test starts on this machine."""

import hashlib
import socket
from http.server import BaseHTTPRequestHandler, HTTPServer
from threading import Thread

import pytest

import feynbench
from feynbench.circuits import InputError, public_data
from feynbench.circuits.public_files import PUBLIC_FILES, PublicFile, Source
from feynbench.harness.cli.data import data

CONTENTS = {"bell.qasm": b"qreg q[2]; h q[0]; cx q[0], q[1];", "shots.txt": b"00\n11\n"}
SOURCE = Source("demo", "A test", "owner/name", "MIT")


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.asked.append(self.path)
        content, fault = CONTENTS[self.path.rpartition("/")[2]], self.server.fault
        self.send_response(404 if fault == "missing" else 200)
        self.send_header("Content-Length", str(len(content)))
        self.end_headers()
        self.wfile.write({"cut": content[:5], "changed": content.upper()}.get(fault, content))

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(monkeypatch, tmp_path):
    files = [
        PublicFile("", SOURCE, "abc", f"in/{name}", hashlib.sha256(content).hexdigest())
        for name, content in CONTENTS.items()
    ]
    monkeypatch.setattr(public_data, "PUBLIC_FILES", files)
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        running.asked, running.fault = [], None
        Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("FEYNBENCH_DATA_URL", f"http://127.0.0.1:{running.server_port}")
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("FEYNBENCH_DATA", raising=False)
        yield running
        running.shutdown()


def cached(tmp_path):
    return sorted(path.name for path in (tmp_path / "cache").rglob("*") if path.is_file())


def test_a_file_is_fetched_once_by_its_commit_and_works_as_a_path(server, tmp_path):
    for _ in range(2):
        assert feynbench.xeb("data:bell.qasm", "data:demo/shots.txt").linear == pytest.approx(1)
    assert server.asked == ["/owner/name/abc/in/bell.qasm", "/owner/name/abc/in/shots.txt"]
    experiment = {"files": "data:*.qasm", "shots_file": "data:shots.txt"}
    runs = feynbench.run({"simulators": ["feynrank"], "experiments": [experiment]}, tmp_path / "o")
    assert (list(runs["circuit"]), list(runs["linear"])) == (["bell.qasm"], [pytest.approx(1)])


@pytest.mark.parametrize(
    ("fault", "message"), [("changed", "wrong checksum"), ("cut", "cut short"), ("missing", "404")]
)
def test_a_bad_download_is_named_and_leaves_no_file(server, tmp_path, fault, message):
    server.fault = fault
    with pytest.raises(InputError, match=f"data:bell.qasm: cannot fetch .*{message}"):
        feynbench.load("data:bell.qasm")
    assert cached(tmp_path) == []
    server.fault = None
    assert feynbench.load("data:bell.qasm").num_qubits == 2


def test_a_damaged_cache_is_fetched_again(server):
    public_data.fetch("bell.qasm").write_text("damaged")
    assert public_data.fetch("bell.qasm").read_bytes() == CONTENTS["bell.qasm"]


def test_without_a_network_the_folder_serves(server, tmp_path, monkeypatch):
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        monkeypatch.setenv("FEYNBENCH_DATA_URL", f"http://127.0.0.1:{deaf.getsockname()[1]}")
        with pytest.raises(InputError, match=r"cannot be reached.*FEYNBENCH_DATA"):
            feynbench.load("data:bell.qasm")
        assert cached(tmp_path) == []
        monkeypatch.setenv("FEYNBENCH_DATA", str(tmp_path))
        (tmp_path / "bell.qasm").write_bytes(CONTENTS["bell.qasm"])
        assert feynbench.load("data:bell.qasm").num_qubits == 2
    (tmp_path / "bell.qasm").write_text("qreg q[3];")
    with pytest.raises(InputError, match="its checksum is not that of the published"):
        feynbench.load("data:bell.qasm")


def test_a_misspelt_name_gets_the_nearest(server):
    with pytest.raises(InputError, match=r"bell\.qasm"):
        feynbench.load("data:bel.qasm")


def test_the_list_has_each_file_with_its_licence(capsys):
    data()
    listed = capsys.readouterr().out
    assert all(file.name in listed and file.source.licence in listed for file in PUBLIC_FILES)
