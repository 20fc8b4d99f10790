"""Jobs run side by side, and outlast the loss of a process."""

import time

import psutil

STAY = {"ship": "barge", "cargo.preset": "msb", "where": "montreal", "days": "1", "date": "2025-07-01"}


def test_two_jobs_at_once_both_finish_and_so_does_a_third_that_waits(server):
    sent = [server.send("voyage", STAY | {"samples": "16"})]
    sent += [server.send("inventory", {"example": "true"}) for _ in range(2)]
    assert len(psutil.Process(server.process.pid).children()) == 2
    voyage, *tables = (server.page_at_the_end(answer.getheader("Location")) for answer in sent)
    assert "See which measures pay" in voyage
    assert all("It is ready to count" in page for page in tables)


def test_a_job_whose_process_dies_says_so_and_keeps_its_entries(server):
    job = server.send("voyage", STAY | {"days": "300"}).getheader("Location")
    while "Waiting" in server.ask(f"{job}/progress").text:
        time.sleep(0.05)
    for worker in psutil.Process(server.process.pid).children():
        worker.kill()
    page = server.page_at_the_end(job)
    assert "ended unexpectedly" in page
    assert 'value="300"' in page
