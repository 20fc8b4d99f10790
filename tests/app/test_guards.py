"""The page lets in no one else, and reads nothing but what it was given."""

import socket
import subprocess
import sys
from pathlib import Path

import psutil
import pytest

from tankersim.app.guards import MAX_UPLOAD_BYTES, MAX_UPLOAD_MB, Guard
from tankersim.core.examples import ROOT

CASE = 'ship = "barge"\ndays = 1\ncargo.preset = "msb"\nsolver.grid = "column"\n'
WEATHER = (ROOT / "met_data" / "montreal_hot_week.csv").read_text("utf-8")
HEADINGS = "port,date,vessel,cargo,volume_m3,transit_days,track\n"


@pytest.fixture
def mock_service():
    """A port on the loopback address that nobody should call."""
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.setblocking(False)
        yield listener.getsockname()[1]
        with pytest.raises(BlockingIOError):
            listener.accept()


def test_it_listens_on_the_loopback_address_only(server):
    connections = psutil.Process(server.process.pid).net_connections()
    assert [each.laddr.ip for each in connections if each.status == "LISTEN"] == ["127.0.0.1"]


@pytest.mark.parametrize("path", ["/", "/jobs", "/static/page.js", "/wrong/", "/%C3%A9/", "{root}x/"])
def test_every_address_needs_the_token(server, path):
    refused = server.ask(path.format(root=server.root.rstrip("/")))
    assert refused.status == 403
    assert server.root.strip("/") not in refused.text


def test_other_hosts_names_are_refused(server):
    port = server.host.partition(":")[2]
    assert server.ask("", Host=f"localhost:{port}").status == 200
    for host in (f"example.test:{port}", f"localhost.example.test:{port}", "localhost:1"):
        assert server.ask("", Host=host).status == 403


@pytest.mark.parametrize(
    "header",
    [
        {"Origin": "http://example.test"},
        {"Origin": "null"},
        {"Origin": "http://127.0.0.1:1"},
        {"Sec_Fetch_Site": "same-site"},
    ],
)
def test_other_sites_posts_are_refused(server, header):
    assert server.send("voyage", **header).status == 403
    assert server.send("voyage", Origin=f"http://{server.host}").status == 303


def test_the_browsers_invitation_leads_to_the_page_once():
    guard = Guard(None, token="token", port=8000, invitation="invitation")
    request = {
        "type": "http",
        "method": "GET",
        "path": "/invitation",
        "headers": [(b"host", b"localhost:8000")],
    }
    assert guard._own_answer(request).headers["location"] == "/token/"
    assert guard._own_answer(request).status_code == 403


def test_uploads_have_a_stated_limit(server):
    assert f"{MAX_UPLOAD_MB} MB" in server.ask("inventory").text.replace("&nbsp;", " ")
    refused = server.ask("inventory", "POST", Content_Length=str(2 * MAX_UPLOAD_BYTES))
    assert (refused.status, f"{MAX_UPLOAD_MB} MB" in refused.text) == (413, True)
    assert server.ask("inventory", "POST", b"0\r\n\r\n", Transfer_Encoding="chunked").status == 411


@pytest.mark.parametrize("key", ["weather.file", "route.track", "temperature.file"])
def test_a_case_cannot_name_a_file_that_was_not_uploaded(server, tmp_path, key):
    (tmp_path / "private.csv").write_text(WEATHER, "utf-8")
    case = f"{CASE}{key} = '{tmp_path / 'private.csv'}'"
    _, page = server.finish("case_file", files=[("case", "mine.toml", case)])
    assert "The page reads only files that you give it" in page


def test_a_case_takes_the_upload_of_that_name_and_its_text_stays_text(server, tmp_path):
    (tmp_path / "week.csv").write_text("This is not the upload.")
    case = f"name = '<script>x()</script>'\n{CASE}weather.file = '{tmp_path / 'week.csv'}'"
    files = [("case", "mine.toml", case), ("companions", "../../week.csv", WEATHER)]
    job, page = server.finish("case_file", {"samples": "16"}, files)
    assert "<h1>&lt;script&gt;x()&lt;/script&gt;</h1>" in page
    assert "<script>x()" not in page + server.ask("jobs").text + server.ask(f"{job}/sheet").text
    assert 'file = "inputs/week.csv"' in server.ask(f"{job}/files/case.toml").text

    download = server.ask(f"{job}/files/inputs/mine.toml")
    assert download.getheader("Content-Disposition").startswith("attachment")
    assert "script-src 'self';" in download.getheader("Content-Security-Policy")
    for path in (
        f"{job}/files/{tmp_path}/week.csv",
        f"{job}/files/../../{tmp_path.name}",
        "static/../jobs.py",
    ):
        assert server.ask(path).status == 404


@pytest.mark.parametrize(
    ("example", "row"), [("assay_example.csv", "{file},1000,2,"), ("westridge_2025.csv", "msb,1000,,{file}")]
)
def test_a_cell_cannot_name_a_file_that_was_not_uploaded(server, tmp_path, example, row):
    private = tmp_path / "private.csv"
    private.write_bytes((ROOT / "cases" / example).read_bytes())
    table = f"{HEADINGS}Montreal,2024-07-01,aframax,{row.format(file=private)}\n"
    _, page = server.finish("inventory", files=[("table", "t.csv", table)])
    assert "only files that were uploaded or bundled" in page


def test_a_mesh_that_could_name_further_files_is_refused(server):
    case = CASE.replace("column", "tank.xdmf") + "weather.file = 'met_data/montreal_hot_week.csv'"
    _, page = server.finish(
        "case_file", files=[("case", "a.toml", case), ("companions", "tank.xdmf", "<Xdmf/>")]
    )
    assert "The page takes a mesh only as" in page


def test_a_case_cannot_reach_the_network(server, mock_service):
    case = (
        f"{CASE}route = {{ from = 'Montreal', to = 'Levis', departure = 2024-07-01 }}\n"
        f"weather = {{ source = 'open-meteo', open_meteo_url = 'http://127.0.0.1:{mock_service}' }}"
    )
    _, page = server.finish("case_file", files=[("case", "mine.toml", case)])
    assert "the page works offline" in page


def test_a_worker_refuses_the_network_whatever_asks(mock_service):
    program = (
        "import socket, sys; from tankersim.app.worker import refuse_network\n"
        "sys.addaudithook(refuse_network)\n"
        f"socket.socket().connect(('127.0.0.1', {mock_service}))"
    )
    finished = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert "The page works offline" in finished.stderr


def test_stopping_it_leaves_no_process_and_no_file(own_server):
    workers = psutil.Process(own_server.process.pid).children()
    workspace = Path(workers[0].cwd())
    assert workspace.stat().st_mode & 0o077 == 0
    own_server.stop()
    assert not workspace.exists()
    assert not any(worker.is_running() for worker in workers)


def test_a_port_that_is_taken_is_a_clear_error(cli, mock_service):
    finished = cli("app", "--port", mock_service, "--no-browser")
    assert finished.status == 2
    assert "already in use" in finished.err
