"""A server of the page that the tests start themselves, and a real browser to drive it."""

import http.client
import shutil
import subprocess
import sys
import time
import uuid
from urllib.parse import urlsplit

import pytest

BROWSERS = ("chromium", "chromium-browser", "google-chrome")
PATIENCE_S = 600  # the solver may have to be compiled first


class Server:
    """`tankersim app` in a process of its own, and a plain client of it."""

    def __init__(self):
        command = [sys.executable, "-m", "tankersim", "app", "--no-browser"]
        self.process = subprocess.Popen(command, stdout=subprocess.PIPE, text=True)
        self.address = self.process.stdout.readline().strip()
        self.host, self.root = urlsplit(self.address)[1:3]

    def stop(self):
        with self.process:
            self.process.terminate()

    def ask(self, path, method="GET", body=None, **headers):
        """The answer to one request, with its `text`. A path without a leading slash follows the token."""
        connection = http.client.HTTPConnection(self.host, timeout=PATIENCE_S)
        headers = {name.replace("_", "-"): value for name, value in headers.items()}
        connection.request(method, path if path.startswith("/") else self.root + path, body, headers)
        answer = connection.getresponse()
        answer.text = answer.read().decode(errors="replace")
        connection.close()
        return answer

    def send(self, form, values=(), files=(), **headers):
        """Posts a form. Each of the `files` is its field, its name and its text."""
        boundary = uuid.uuid4().hex
        parts = [(f'name="{field}"', value) for field, value in dict(values).items()]
        parts += [(f'name="{field}"; filename="{name}"', text) for field, name, text in files]
        body = "".join(
            f"--{boundary}\r\nContent-Disposition: form-data; {names}\r\n\r\n{text}\r\n"
            for names, text in parts
        )
        headers["Content-Type"] = f"multipart/form-data; boundary={boundary}"
        return self.ask(form, "POST", f"{body}--{boundary}--\r\n".encode(), **headers)

    def finish(self, form, values=(), files=()):
        """Posts a form, and returns its job's path and its page once that job has ended."""
        job = self.send(form, values, files).getheader("Location")
        return job, self.page_at_the_end(job)

    def page_at_the_end(self, job):
        deadline = time.monotonic() + PATIENCE_S
        while '"is_active":true' in self.ask(f"{job}/progress").text and time.monotonic() < deadline:
            time.sleep(0.2)
        return self.ask(job).text


@pytest.fixture(scope="module")
def server():
    """It stops with each file of tests, or its workers would go on warming up for jobs that never come."""
    started = Server()
    yield started
    started.stop()


@pytest.fixture
def own_server():
    """One that the test may stop."""
    started = Server()
    yield started
    started.stop()


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="the page's tests need Playwright")
    program = next(filter(None, map(shutil.which, BROWSERS)), None)
    if program is None:
        pytest.skip(f"the page's tests need a browser, and none of {', '.join(BROWSERS)} is on the PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(
            executable_path=program,
            args=["--disable-gpu"],
        )


@pytest.fixture(scope="module")
def tab(browser):
    opened = browser.new_page(locale="en-GB", viewport={"width": 375, "height": 700})
    opened.set_default_timeout(60_000)
    return opened


@pytest.fixture
def page(tab, server):
    """A tab as wide as a phone. The test fails if a script does, or if anything is fetched from elsewhere."""
    faults = []

    def note_request(request):
        if not request.url.startswith((server.address, "data:")):
            faults.append(request.url)

    def note_error(error):
        faults.append(error)

    tab.on("request", note_request)
    tab.on("pageerror", note_error)
    yield tab
    tab.remove_listener("request", note_request)
    tab.remove_listener("pageerror", note_error)
    assert faults == []
