"""The installed wheel, and the documented proxy."""

import os
import shutil
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from hospital_queue.records.example import synthetic_log
from tests.browser.driver import ROOT, card, download, free_port, headline, press, serve, settle, upload
from tests.support import code_blocks

NGINX = shutil.which("nginx", path=f"{os.environ['PATH']}:/usr/sbin")


def test_the_wheel_opens_the_same_themed_dashboard_outside_the_checkout(visit, tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    command, env = (sys.executable, "-m", "hospital_queue"), {"PYTHONPATH": str(tmp_path / "site")}
    with (tmp_path / "log").open("w") as log, serve(command, tmp_path, log, env) as (address, _):
        page = visit(address)  # with nothing compiled yet
        expect(card(page, "Average wait")).to_have_text("1 h 32 min")
        expect(page.get_by_test_id("stMain").get_by_role("button", name="Set up my clinic")).to_have_css(
            "background-color", "rgb(11, 98, 164)"
        )
    assert address[len("http://") :] in (tmp_path / "log").read_text()
    assert "Network URL" not in (tmp_path / "log").read_text()
    assert (tmp_path / "site/hospital_queue/display/documents/page.html").exists()
    assert (tmp_path / "site/hospital_queue/dashboard/in_browser.js").exists()
    assert (tmp_path / "site/hospital_queue/features/paper/printed_table3.csv").exists()


@pytest.mark.skipif(not NGINX, reason="nginx is not installed")
def test_the_nginx_recipe(visit, address, tmp_path):
    synthetic_log(days=100).to_csv(tmp_path / "log.csv", index=False)
    with serve() as (second, _), tempfile.TemporaryDirectory() as name:
        folder, port, recipe = Path(name), free_port(), code_blocks("serving", "nginx")[0]
        folder.chmod(0o755)
        (folder / "passwords").write_text("team:{PLAIN}secret\n")
        for old, new in {
            "127.0.0.1:8501": address[7:], "127.0.0.1:8502": second[7:], "8080": str(port),
            "/etc/nginx/clinic.htpasswd": f"{folder}/passwords",
        }.items():  # fmt: skip
            recipe = recipe.replace(old, new)
        scratch = "".join(f"{kind}_temp_path {kind};" for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi"))
        (folder / "nginx.conf").write_text(f"daemon off; pid pid; events {{}} http {{ {scratch} {recipe} }}")
        proxy = subprocess.Popen([NGINX, "-p", folder, "-c", "nginx.conf", "-e", "stderr"])
        try:
            assert visit("data").request.get(f"http://127.0.0.1:{port}").status == 401
            page = visit(f"http://127.0.0.1:{port}/data", http_credentials={"username": "team", "password": "secret"})
            for _ in range(3):  # an upload or a download fails if it reaches the other replica
                page.context.clear_cookies()  # so that a replica is chosen afresh
                page.reload()
                settle(page)
                upload(page, tmp_path / "log.csv")
                expect(headline(page)).to_have_text("Is this right?")
                press(page, "Share")
                assert '"version": 4' in download(page, "Save scenario file", tmp_path).read_text()
        finally:
            proxy.terminate()
            proxy.wait()


def test_a_test_may_end_without_opening_a_page(visit):
    """As one that skips itself does. The fixture's own check must then pass."""
    assert callable(visit)
